// A queue whose folder is a repository.
import {
  defineCommand,
  type Invocation,
  isHgError,
  optionWords,
  platform,
  toText,
  type WrappedCall,
} from "amalgam-hg";
import { repositoriesOf } from "../queue/changing.ts";
import { Queue } from "../queue/queue.ts";
import { abort, joinLines } from "../queue/status.ts";
import { AUTHOR_OPTIONS, FILE_OPTIONS, MESSAGE_OPTIONS } from "./options.ts";

const IGNORED = ["^\\.hg", "^\\.mq", "syntax: glob", "status", "guards"];

async function startVersioning(invocation: Invocation): Promise<number> {
  const { repo, runCommand } = invocation;
  const queue = new Queue(repo);
  await runCommand(["init", "--", queue.path]);
  if (!queue.exists(".hgignore")) repo.metadata.write(queue.nameOf(".hgignore"), joinLines(IGNORED));
  if (!queue.exists("series")) repo.metadata.write(queue.nameOf("series"), "");
  return repositoriesOf(invocation).open(queue.path, (inner) => {
    inner.repo.workingCopy.add([".hgignore", "series"]);
    return inner.runCommand(["add"]);
  });
}

function enclosingRepository(folder: string): string {
  const { files, paths } = platform;
  if (files.info(paths.join(folder, ".hg"), { followLink: true })?.kind === "folder") return folder;
  if (paths.dirname(folder) === folder) abort("there is no Mercurial repository here (.hg not found)");
  return enclosingRepository(paths.dirname(folder));
}

/** `hg init --mq`. */
export function initQueue(call: WrappedCall): Promise<number> {
  const repositories = repositoriesOf(call);
  const { cwd } = call.ui;
  const { isRemote, path } = repositories.locate(call.args[0] ?? enclosingRepository(cwd));
  if (isRemote || platform.files.info(platform.paths.resolve(cwd, path))?.kind === "file")
    abort("only a local queue repository may be initialized");
  return repositories.open(path, startVersioning);
}

export const qinit = defineCommand({
  name: "qinit",
  summary: "make the queue's folder (DEPRECATED)",
  usage: "[-c]",
  description: "The first patch makes it anyway, and 'hg init --mq' does what -c does.",
  options: { createRepo: { short: "c", type: "boolean", help: "make the folder a repository" } },
  arguments: { max: 0 },
  run(call) {
    if (call.options.createRepo) return startVersioning(call);
    const { path } = new Queue(call.repo);
    if (platform.files.exists(path)) abort("patch queue directory already exists");
    return platform.files.makeFolder(path);
  },
});

const COMMIT_OPTIONS = {
  addremove: { short: "A", type: "boolean", help: "add unknown files and remove missing ones first" },
  closeBranch: { type: "boolean", help: "close the branch head" },
  amend: { type: "boolean", help: "amend the parent instead" },
  secret: { short: "s", type: "boolean", help: "commit as secret" },
  draft: { type: "boolean", help: "commit as a draft" },
  forceCloseBranch: { type: "boolean", advanced: true, help: "close the branch from what is no head" },
  interactive: { short: "i", type: "boolean", help: "ask which changes to commit" },
  ...FILE_OPTIONS,
  ...MESSAGE_OPTIONS,
  ...AUTHOR_OPTIONS,
} as const;

export const qcommit = defineCommand({
  name: "qcommit",
  summary: "commit in a versioned queue, as 'hg commit --mq' does (DEPRECATED)",
  usage: "[OPTION]... [FILE]...",
  options: COMMIT_OPTIONS,
  run: ({ options, args, runCommand }) =>
    runCommand(["commit", "--mq", ...optionWords(COMMIT_OPTIONS, options), "--", ...args]),
});

const CONNECTION_OPTIONS = {
  ssh: { short: "e", type: "string", valueName: "CMD", help: "the ssh command" },
  remotecmd: { type: "string", valueName: "CMD", help: "the hg command on the other side" },
  insecure: { type: "boolean", help: "do not verify the server's certificate" },
} as const;

const CLONE_OPTIONS = {
  pull: { type: "boolean", help: "pull instead of copying files" },
  uncompressed: { type: "boolean", help: "ask for a stream of the store's files" },
  ...CONNECTION_OPTIONS,
} as const;

export const qclone = defineCommand({
  name: "qclone",
  summary: "clone a repository together with its versioned queue",
  usage: "[OPTION]... SOURCE [DEST]",
  description: "The clone has no patch applied, whatever the source has.",
  repository: "none",
  options: {
    noupdate: { short: "U", type: "boolean", help: "check nothing out" },
    patches: { short: "p", type: "string", valueName: "REPO", help: "where the queue's repository is" },
    ...CLONE_OPTIONS,
  },
  arguments: { min: 1, max: 2 },
  async run(call) {
    const { ui, options, args, runCommand } = call;
    const repositories = repositoriesOf(call);
    const source = repositories.locate(args[0]).location.replace(/#.*/s, "").replace(/\/+$/, "");
    const destination = args[1] ?? platform.paths.basename(source);
    if (repositories.locate(destination).isRemote) abort("qclone to a remote destination is not supported");
    const hashIn = async (location: string, name: string) => {
      const words = [
        "identify",
        "--id",
        `--rev=${name}`,
        ...optionWords(CONNECTION_OPTIONS, options),
        "--",
        location,
      ];
      try {
        return toText(await ui.capture(() => runCommand(words))).trim();
      } catch (error) {
        if (isHgError(error) && error.kind !== "security" && error.kind !== "canceled") return undefined;
        throw error;
      }
    };
    const patches = options.patches || `${source}/.hg/patches`;
    if (!(await hashIn(patches, "null"))) abort("versioned patch repository not found (see init --mq)");
    const base = await hashIn(source, "qbase");
    const clone = (...words: string[]) =>
      runCommand(["clone", ...optionWords(CLONE_OPTIONS, options), ...words]);
    ui.note("cloning main repository\n");
    await clone("--noupdate", "--", args[0], destination);
    ui.note("cloning patch repository\n");
    await clone(...(options.noupdate ? ["--noupdate"] : []), "--", patches, `${destination}/.hg/patches`);
    return repositories.open(destination, ({ repo }) => {
      const applied = base && repo.find(base);
      if (applied) {
        ui.note("stripping applied patches from destination repository\n");
        repo.strip([applied], { backup: false });
      }
      if (options.noupdate) return;
      ui.note("updating destination repository\n");
      repo.printCounts(repo.workingCopy.checkout(repo.changeset("tip")));
    });
  },
});
