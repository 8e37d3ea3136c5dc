// What status, diff, add, cat, archive and push see of a Git subrepository.
import { type ForeignCheckout, type ForeignDiffOptions, type NestedStatus, platform } from "amalgam-hg";
import type { Git } from "./git.ts";

const DIFF_FLAGS = {
  stat: "--stat",
  reverse: "-R",
  ignoreAllSpace: "--ignore-all-space",
  ignoreSpaceChange: "--ignore-space-change",
  ignoreBlankLines: "--ignore-blank-lines",
  ignoreSpaceAtEol: "--ignore-space-at-eol",
};

function status(git: Git, revision: string | undefined): NestedStatus {
  const found: NestedStatus = { modified: [], added: [], removed: [], unknown: [], ignored: [], clean: [] };
  if (!git.exists || !git.entry.revision || (!revision && git.isBare)) return found;
  git.refreshIndex();
  const sides = [git.entry.revision, ...(revision ? [revision] : [])];
  const records = git.records("diff", "--name-status", "--no-renames", ...sides, "--");
  const changed = new Set<string>();
  for (let index = 0; index < records.length; index += 2) {
    const [letter, path] = [records[index], records[index + 1]];
    found[letter === "A" ? "added" : letter === "D" ? "removed" : "modified"].push(path);
    changed.add(path);
  }
  const tracked = revision ? git.records("ls-tree", "-r", "--name-only", revision) : git.records("ls-files");
  found.clean = tracked.filter((path) => !changed.has(path));
  if (revision) return found;
  const others = (...flags: string[]) => git.records("ls-files", "--others", "--exclude-standard", ...flags);
  return { ...found, unknown: others(), ignored: others("--ignored") };
}

function push(git: Git, force: boolean): boolean {
  const { ui } = git.repo;
  const { revision } = git.entry;
  if (revision === "") return true;
  if (git.text("for-each-ref", `--contains=${revision}`, "refs/remotes/origin") !== "") return true;
  const { branch } = git;
  const place = `subrepository "${git.name}"`;
  if (!branch) ui.warn(`no branch checked out in ${place}\ncannot push revision ${revision}\n`);
  else if (!git.isAncestor(revision, branch)) ui.warn(`unrelated git branch checked out in ${place}\n`);
  else {
    ui.status(`pushing branch ${branch.replace("refs/heads/", "")} of ${place}\n`);
    return git.run(["push", ...(force ? ["--force"] : []), "origin", branch]).exitCode === 0;
  }
  return false;
}

export function gitFiles(git: Git): ForeignCheckout {
  return {
    status: (revision) => status(git, revision),
    push: (force) => push(git, force),
    add: (paths) => git.change("add", "--force", "--", ...paths),
    files(revision) {
      if (revision === "") return [];
      const listed = revision ? git.records("ls-tree", "-r", revision) : git.records("ls-files", "--stage");
      return listed.flatMap((record) => {
        const [, mode, id, path] = /^(1[02]0\d+) (?:blob )?(\w+)[^\t]*\t(.*)$/s.exec(record) ?? [];
        if (path === undefined) return [];
        const flag = mode === "120000" ? "l" : mode === "100755" ? "x" : "";
        const file = platform.paths.join(git.root, path);
        const isStored = revision !== undefined || flag === "l";
        if (!isStored && platform.files.info(file)?.kind !== "file") return [];
        const read = () => (isStored ? git.run(["cat-file", "blob", id]).output : platform.files.read(file));
        return { path, flag, read } as const;
      });
    },
    diff(revision, paths, options) {
      const flags = Object.entries(DIFF_FLAGS).flatMap(([name, flag]) =>
        options[name as keyof ForeignDiffOptions] ? flag : [],
      );
      const [from, to] = ["a/", "b/"].map((side) => `${options.noprefix ? "" : side}${git.name}/`);
      const layout = [
        "--no-renames",
        "--no-color",
        "--no-ext-diff",
        `--src-prefix=${from}`,
        `--dst-prefix=${to}`,
      ];
      if (options.unified) layout.push(`--unified=${options.unified}`);
      const sides = [git.entry.revision, ...(revision ? [revision] : [])];
      return git.run(["diff", ...layout, ...flags, ...sides, "--", ...paths]).output;
    },
  };
}
