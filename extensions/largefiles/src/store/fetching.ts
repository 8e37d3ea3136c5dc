// A checkout cannot wait for the network, so a second process of ours downloads while this one blocks. The two speak
// through a private folder, which keeps passwords off the command line.
import { isHgError, platform, type Remote, type Repository, toText } from "amalgam-hg";
import { LocalStore } from "./local-store.ts";
import type { Largefile } from "./stand-ins.ts";
import { copyFrom, download, missingFrom } from "./transfer.ts";

const { files: disk, paths } = platform;
const REQUEST = "request.json";
const FAILURE = "failure.txt";

export type Access = ReturnType<Remote["access"]>;

interface Request {
  readonly access: Access;
  readonly files: readonly Largefile[];
}

/** Where contents come from unless the command names a source: the default path, or else this very repository. */
export function defaultAccess({ config, root }: Repository): Access {
  const location = config.string("paths", "default");
  if (!location) return { location: root };
  // The program expands these, when it is given the path's name.
  if (/^[~%]|^path:|\$/.test(location)) return { location: "default" };
  return { location: /^[\w+.-]{2,}:/.test(location) ? location : paths.resolve(root, location) };
}

function localRootOf({ location }: Access): string | undefined {
  const path = location.replace(/^file:(\/\/(localhost)?(?=\/))?/, "");
  return [path, path.replace(/#.*/, "")].find(
    (root) => root !== "default" && !/^[\w+.-]{2,}:/.test(root) && disk.exists(paths.join(root, ".hg")),
  );
}

function inheritedWords({ commandLine, ui }: Repository): string[] {
  const settings = commandLine.flatMap((word, index) => {
    if (commandLine[index - 1] === "--config") return `--config=${word}`;
    return word.startsWith("--config=") ? word : [];
  });
  const manner = Object.entries({ quiet: ui.quiet, verbose: ui.verbose, noninteractive: !ui.interactive });
  return [...settings, ...manner.flatMap(([name, isOn]) => (isOn ? `--${name}` : []))];
}

function downloadInAnotherProcess(repo: Repository, request: Request): string | undefined {
  const folder = disk.makeTemporaryFolder("hg-largefiles-", repo.ui.env);
  try {
    disk.write(paths.join(folder, REQUEST), JSON.stringify(request));
    const words = [
      "debuglffetch",
      "-R",
      repo.root,
      "--config=extensions.largefiles=",
      ...inheritedWords(repo),
      folder,
    ];
    if (repo.ui.shell([repo.ui.env.HG ?? "", ...words].map(platform.shell.quote).join(" ")) === 0)
      return undefined;
    const failure = paths.join(folder, FAILURE);
    return disk.exists(failure) ? toText(disk.read(failure)) : "the download did not finish";
  } finally {
    disk.remove(folder);
  }
}

/** The other process's part. Gives its exit code. */
export async function answerRequest(repo: Repository, folder: string): Promise<number> {
  const { access, files } = JSON.parse(toText(disk.read(paths.join(folder, REQUEST)))) as Request;
  try {
    await repo.withRemote(access.location, access, (remote) => download(repo, remote, files));
    return 0;
  } catch (error) {
    if (!isHgError(error)) throw error;
    disk.write(paths.join(folder, FAILURE), error.message);
    return 1;
  }
}

/** Brings what this machine lacks. Gives the reason if the source could not be asked. */
export function fetch(
  repo: Repository,
  wanted: readonly Largefile[],
  access = defaultAccess(repo),
): string | undefined {
  const files = missingFrom(new LocalStore(repo), wanted);
  if (files.length === 0) return undefined;
  const root = localRootOf(access);
  if (!root) return downloadInAnotherProcess(repo, { access, files });
  copyFrom(repo, root, files);
  return undefined;
}
