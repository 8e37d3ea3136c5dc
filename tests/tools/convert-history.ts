// Converts a Git repository with Amalgam and with Mercurial 7, and then Mercurial's result through file maps, and compares.
// Usage: npm run compare:convert -- GIT-REPOSITORY [FILEMAP]...
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { PROGRAMS } from "../support/programs.ts";

const [source, ...givenMaps] = process.argv
  .slice(2)
  .map((path) => resolve(process.env.INIT_CWD ?? ".", path));
if (!source) throw new Error("name a Git repository");
const folder = mkdtempSync(join(tmpdir(), "amalgam-convert-"));
const env = { ...process.env, HGRCPATH: "", HGPLAIN: "1", HGENCODING: "utf-8" };

function hg(program: "amalgam" | "mercurial7", ...args: string[]): string {
  const options = { cwd: folder, env, encoding: "latin1", maxBuffer: 1 << 30 } as const;
  return execFileSync(PROGRAMS[program], ["--config", "extensions.convert=", ...args], options);
}

/** The changeset that adds the tags has the time of the run, so its parent and its files stand for its hash. */
function outcome(name: string): string[] {
  const template = `{rev} {ifeq(user, 'convert-repo', '{p1node} {manifest.node}', node)} {phase} {bookmarks}\\n`;
  hg("mercurial7", "verify", "-q", "-R", name);
  return hg("mercurial7", "log", "-R", name, "-r", "all()", "-T", template).split("\n").slice(0, -1);
}

function compare(title: string, name: string, args: readonly string[]): void {
  const [ours, theirs] = (["amalgam", "mercurial7"] as const).map((program) => {
    hg(program, "convert", "-q", ...args, `${name}-${program}`);
    return outcome(`${name}-${program}`);
  });
  const first = [...theirs, undefined].findIndex((line, index) => line !== ours[index]);
  console.log(
    `${title}: ${theirs.length} changesets, ${first < 0 ? "all the same" : `which differ from ${first} on`}`,
  );
  if (first >= 0) process.exitCode = 1;
}

/** One that keeps only the folder with the most files at the tip, as the root, and one that keeps all but that. */
function usualMaps(): string[] {
  const tops = hg("mercurial7", "files", "-R", "git-mercurial7", "-r", "tip", "-T", "{path}\n").match(
    /^[\w.-]+(?=\/)/gm,
  ) ?? ["none"];
  const countOf = (top: string) => tops.filter((each) => each === top).length;
  const [largest] = [...new Set(tops)].sort((left, right) => countOf(right) - countOf(left));
  return [`include ${largest}\nrename ${largest} .\n`, `exclude ${largest}\nrename . project\n`].map(
    (text, index) => {
      writeFileSync(join(folder, `map-${index}`), text);
      return join(folder, `map-${index}`);
    },
  );
}

compare("from Git", "git", ["--source-type", "git", source]);
for (const [index, map] of (givenMaps.length > 0 ? givenMaps : usualMaps()).entries()) {
  const rules = readFileSync(map, "utf8").trim().replaceAll("\n", "; ");
  compare(`through '${rules}'`, `mapped-${index}`, ["--filemap", map, "git-mercurial7"]);
}
if (process.exitCode) console.log(`The repositories are in ${folder}.`);
else rmSync(folder, { recursive: true });
