// Holds our conversion of a Git repository against hg-git's, and sends it back.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { AMALGAM, MERCURIAL } from "../support/programs.ts";

export const hasHgGit = existsSync(MERCURIAL) && existsSync("/usr/lib/python3/dist-packages/hggit");

export interface RoundTrip {
  readonly source: string;
  /** An empty folder. */
  readonly scratch: string;
  /** Where hg-git's clone is, or is to be made. */
  readonly reference: string;
  /** As `--config` takes them. */
  readonly settings?: readonly string[];
}

function sortedLines(text: string) {
  return text.split("\n").filter(Boolean).sort();
}

function requireSame(what: string, ours: readonly string[], theirs: readonly string[]) {
  const [own, other] = [new Set(ours), new Set(theirs)];
  const odd = [...ours.filter((line) => !other.has(line)), ...theirs.filter((line) => !own.has(line))];
  if (odd.length > 0) throw new Error(`${what} differ in ${odd.length} lines, such as ${odd[0]}`);
}

/** Throws at the first difference. Gives the number of commits and of refs. */
export function checkRoundTrip({ source, scratch, reference, settings = [] }: RoundTrip) {
  const env = { PATH: process.env.PATH, HOME: scratch, HGRCPATH: "", LC_ALL: "C.UTF-8" };
  const run = (program: string, args: readonly string[]) =>
    execFileSync(program, args, { env, cwd: scratch, stdio: "pipe", encoding: "latin1", maxBuffer: 1 << 30 });
  const options = ["extensions.hggit=", ...settings].flatMap((setting) => ["--config", setting]);
  const hg = (program: string, ...args: string[]) => run(program, [...options, ...args]);
  const git = (folder: string, ...args: string[]) => sortedLines(run("git", ["-C", folder, ...args]));
  const [ours, back] = [join(scratch, "ours"), join(scratch, "back.git")];

  if (!existsSync(reference)) hg(MERCURIAL, "clone", "-U", source, reference);
  hg(AMALGAM, "clone", "-U", source, ours);
  for (const name of ["git-mapfile", "git-tags", "bookmarks"]) {
    const read = (path: string) => (existsSync(path) ? sortedLines(readFileSync(path, "latin1")) : []);
    requireSame(
      `.hg/${name} and hg-git's`,
      read(join(ours, ".hg", name)),
      read(join(reference, ".hg", name)),
    );
  }
  hg(AMALGAM, "-R", ours, "verify");

  run("git", ["init", "--quiet", "--bare", back]);
  hg(AMALGAM, "-R", ours, "push", back);
  const [commits, refs] = [
    ["rev-list", "--branches", "--tags"],
    ["for-each-ref", "refs/heads", "refs/tags"],
  ].map((args) => {
    const pushed = git(back, ...args);
    requireSame(`the results of git ${args[0]}`, pushed, git(source, ...args));
    return pushed.length;
  });
  return { commits, refs, fsck: () => git(back, "fsck", "--full") };
}
