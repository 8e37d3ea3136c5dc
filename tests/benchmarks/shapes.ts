// Looks for commands that are worse than linear on an unusual shape of repository.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { AMALGAM } from "../support/programs.ts";
import { Contenders, quietly } from "./contenders.ts";
import { runPython } from "./repositories.ts";

const SHAPES = ["heads", "branches", "names", "merges", "ignores", "renames", "plan"];
const FACTOR = 4;
/** A command that takes less than this at the larger size is not run at the smaller one. */
const NOTABLE_SECONDS = 0.7;
/** Linear growth stays under FACTOR, and quadratic growth comes near its square. */
const WORST_GROWTH = 1.5 * FACTOR;

const EDIT = "echo more >> quiet;";
const FOLD = `HGEDITOR='sed -i 1!s/^pick/roll/'`;
const READING = [
  "hg log",
  "hg log -G",
  "hg log -v -l 200 -p --git",
  "hg log -f busy",
  "hg log -T '{latesttag} {shortest(node)} {children} {tags} {bookmarks} {phase}\\n'",
  "hg log -r 'heads(all()) + roots(draft()) + branchpoint() + merge() + only(main, stack)' -T .",
  "hg log -r 'sort(all(), topo) & (tag() + bookmark() + head() + branch(all()))' -T .",
  "hg heads",
  "hg branches",
  "hg bookmarks",
  "hg tags",
  "hg summary",
  "hg identify",
  "hg status -A -C --rev main",
  "hg diff --git -r . -r main",
  "hg annotate busy",
  "hg grep --diff -r 'all()' first busy",
  "hg export -r 'base::stack'",
  "hg files -r main",
  "hg smartlog",
  "hg verify",
  "hg bundle --all -t none ../out.hg",
  "hg archive -r main ../out.tar",
];
const CHANGING = [
  `${EDIT} hg commit -m new`,
  `${EDIT} hg commit --amend -m new`,
  `${EDIT} hg shelve && hg unshelve`,
  "echo changed > work/f$(hg log -r . -T '{files}' | tr -dc 0-9); hg absorb -a",
  "hg tag -f new",
  "hg branch new && hg commit -m new",
  "hg bookmark new",
  "hg phase --public 'all()'",
  "hg update main",
  "hg merge main && hg commit -m merged",
  "hg revert --all -r main",
  "hg addremove && hg purge --all --no-confirm",
  "hg backout -m out .",
  "hg bisect -g 0 && hg bisect -b main",
  "hg rebase -s base -d main && hg undo",
  "hg rebase --collapse -m all -s base -d main",
  `${FOLD} hg histedit base`,
  "hg update main && hg graft 'base::stack'",
  "hg update main && hg transplant 'base::stack'",
  "hg strip base",
  "hg clone -U -r 0 . ../out && hg -R ../out pull .",
  "hg clone -U -r 0 . ../out && hg push -f --new-branch ../out",
  "hg clone -U . ../out && hg -R ../out strip base && hg outgoing ../out && hg -R ../out incoming .",
  "hg clone -U . ../out && hg -R ../out strip base && hg push -f ../out",
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    size: { type: "string", default: "10000" },
    only: { type: "string", default: "" },
    folder: { type: "string", default: join(tmpdir(), "amalgam-bench") },
  },
});
const large = Number(values.size);
if (!(large >= 100) || positionals.some((shape) => !SHAPES.includes(shape)))
  throw new Error(`usage: [--size N] [--only TEXT] [--folder DIR] [${SHAPES.join("|")}]...`);

const scratch = join(resolve(values.folder), `run-${process.pid}`);
const contenders = new Contenders(scratch);
const [mercurial] = contenders.mercurials();
const extensions = ["absorb", "stack", "strip"];
const ours = contenders.amalgam("Amalgam", AMALGAM, { extensions: ["undo", ...extensions] });

function repositoryOf(shape: string, size: number): string {
  const path = join(resolve(values.folder), `shape-${shape}-${size}`);
  if (existsSync(path)) return path;
  const root = `${path}.unfinished`;
  rmSync(root, { recursive: true, force: true });
  runPython("shapes.py", [shape, root, String(size)]);
  for (const command of [["update", "stack"], ["debugupdatecaches"]]) quietly(mercurial, command, root);
  renameSync(root, path);
  return path;
}

/** User and system time, in a fresh copy if the line changes anything. */
function cpuSeconds(line: string, original: string): number {
  const [place, usage] = [join(scratch, "place"), join(scratch, "usage")];
  rmSync(place, { recursive: true, force: true });
  mkdirSync(place);
  const cwd = CHANGING.includes(line) || line.includes("../") ? join(place, "copy") : original;
  if (cwd !== original) execFileSync("cp", ["-Rp", original, cwd]);
  const env = { ...ours.env, PATH: dirname(AMALGAM) + delimiter + ours.env.PATH };
  const timed = ["-q", "-o", usage, "-f", "%U %S", "sh", "-c", line];
  const { status, stderr } = spawnSync("/usr/bin/time", timed, {
    cwd,
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (status !== 0) throw new Error(`${line} exited with ${status}\n${stderr}`);
  const [user, system] = readFileSync(usage, "utf8").split(" ").map(Number);
  return user + system;
}

function examine(shape: string, line: string): void {
  const seconds = cpuSeconds(line, repositoryOf(shape, large));
  if (seconds < NOTABLE_SECONDS) return;
  const growth = seconds / cpuSeconds(line, repositoryOf(shape, Math.floor(large / FACTOR)));
  if (growth > WORST_GROWTH) process.exitCode = 1;
  const verdict = growth > WORST_GROWTH ? " (worse than linear)" : "";
  console.log(`| ${shape} | \`${line}\` | ${seconds.toFixed(1)} s | ${growth.toFixed(1)}×${verdict} |`);
}

try {
  console.log(
    `| shape | command | CPU at ${large} | growth from a quarter of that |\n| --- | --- | --- | --- |`,
  );
  for (const shape of positionals.length > 0 ? positionals : SHAPES) {
    for (const line of [...READING, ...CHANGING].filter((each) => each.includes(values.only))) {
      try {
        examine(shape, line);
      } catch (error) {
        console.error(`${shape}: ${(error as Error).message}`);
        process.exitCode = 1;
      }
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
