// The wire commands of a server. `statlfile` answers 0 if it has a hash and 2 if not, and `putlfile` 0 for success.
import { platform, type Repository, type WireCommand } from "amalgam-hg";
import { LocalStore, sizeOf, WrongContents } from "./local-store.ts";
import { isHash } from "./stand-ins.ts";

const EXTENSION_NEEDED =
  "\nThis repository uses the largefiles extension.\n\nPlease enable it in your Mercurial config file.\n";

function put(repo: Repository, hash: string, body: Iterable<Uint8Array>): number {
  const store = new LocalStore(repo);
  try {
    if (!isHash(hash)) throw new WrongContents("that is no hash", "");
    store.add(hash, body);
  } catch (error) {
    if (!(error instanceof WrongContents)) throw error;
    repo.ui.warn(`largefiles: failed to put ${hash} into store: ${error.message}\n`);
    return 1;
  }
  store.share(hash);
  return 0;
}

export function serverCommands(repo: Repository): WireCommand[] {
  const find = (hash: string) => new LocalStore(repo).find(hash);
  return [
    { name: "statlfile", arguments: ["sha"], answer: ({ args }) => (find(args.sha) ? "0\n" : "2\n") },
    {
      name: "getlfile",
      arguments: ["sha"],
      answer({ args }) {
        const path = find(args.sha);
        if (!path) return { error: `requested largefile ${args.sha} not present in cache` };
        return { size: sizeOf(path), pieces: platform.files.readPieces(path) };
      },
    },
    {
      name: "putlfile",
      arguments: ["sha"],
      isUpload: true,
      answer: ({ args, body }) => ({ result: put(repo, args.sha, body) }),
    },
    // A client without the extension would check out the stand-ins. One that has it asks for `lheads`.
    { name: "lheads", arguments: [], answer: ({ builtIn }) => builtIn("heads") },
    {
      name: "heads",
      arguments: [],
      answer: ({ builtIn }) =>
        repo.storage.requirements.includes("largefiles") ? { error: EXTENSION_NEEDED } : builtIn("heads"),
    },
  ];
}
