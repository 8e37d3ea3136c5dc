// Work on a local Git repository, against hg-git in Mercurial 6.3.2.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { generateHistory } from "../git/generated.ts";
import type { Bench, Measurement } from "./bench.ts";
import { type Contender, quietly } from "./contenders.ts";

const TARGETS = { "git-clone": 5, "git-pull": 3, "git-push": 3 };
export const GIT_NAMES = Object.keys(TARGETS);

/** The shorter history shows whether one commit costs more in the longer. */
const LENGTHS = [5000, 500];
const FILES = 300;
/** hg-git leaves everything draft unless it is asked. */
const SETTINGS = ["--config", "extensions.hggit=", "--config", "hggit.usephases=yes"];
const IDENTITY = ["-c", "user.name=Other", "-c", "user.email=other@example.org"];
const NOW = 2_000_000_000;
const DATES = { GIT_AUTHOR_DATE: `${NOW} +0000`, GIT_COMMITTER_DATE: `${NOW} +0000` };

export interface GitSetting {
  readonly bench: Bench;
  readonly scratch: string;
  readonly names: readonly string[];
  readonly runs: number;
  /** Amalgam, and then hg-git unless we are timed alone. */
  readonly contenders: readonly Contender[];
  /** A Git repository to use in place of the generated ones. */
  readonly real: string | undefined;
  report(name: string, target: number, runs: readonly (readonly Measurement[])[]): void;
}

/** One program's clone of its own copy of the source. */
class Workplace {
  private readonly origin: string;
  private readonly clone: string;
  private turn = 0;

  constructor(
    private readonly bench: Bench,
    private readonly contender: Contender,
    private readonly folder: string,
    source: string,
  ) {
    [this.origin, this.clone] = [join(folder, "origin.git"), join(folder, "clone")];
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    execFileSync("git", ["clone", "--quiet", "--bare", "--no-local", source, this.origin]);
  }

  "git-clone"(): Measurement {
    rmSync(this.clone, { recursive: true, force: true });
    return this.time(["clone", this.origin, this.clone], this.folder);
  }

  "git-pull"(): Measurement {
    const other = join(this.folder, "other");
    rmSync(other, { recursive: true, force: true });
    this.git(this.folder, "clone", "--quiet", this.origin, other);
    execFileSync("sh", ["-c", `echo ${++this.turn} >> pulled`], { cwd: other });
    for (const args of [["add", "pulled"], ["commit", "-m", "Theirs"], ["push"]]) this.git(other, ...args);
    const measurement = this.time(["pull"], this.clone);
    this.hg("update");
    return measurement;
  }

  "git-push"(): Measurement {
    execFileSync("sh", ["-c", `echo ${++this.turn} >> pushed`], { cwd: this.clone });
    // Git walks by date, and through the whole history for a commit that is older than its parent.
    this.hg("commit", "-A", "-m", "Ours", "-d", `${NOW + this.turn} 0`, "pushed");
    return this.time(["push"], this.clone);
  }

  outcome(): string {
    const changesets = this.hg("log", "-T", "{node} {gitnode} {phase} {bookmarks}\n").split("\n").sort();
    return changesets.join("\n") + this.git(this.origin, "for-each-ref");
  }

  private time(args: readonly string[], cwd: string): Measurement {
    execFileSync("sync");
    return this.bench.time([...this.contender.command, ...args, ...SETTINGS], cwd, this.contender.env);
  }

  private hg(...args: string[]): string {
    return quietly(this.contender, [...args, ...SETTINGS], this.clone).toString();
  }

  private git(cwd: string, ...args: string[]): string {
    const env = { ...this.contender.env, ...DATES };
    return execFileSync("git", [...IDENTITY, ...args], {
      cwd,
      env,
      stdio: "pipe",
      encoding: "utf8",
      maxBuffer: 1 << 30,
    });
  }
}

function measureHistory(setting: GitSetting, source: string, label: string, names: readonly string[]): void {
  const { bench, scratch, contenders, runs } = setting;
  const places = contenders.map(
    (each) => new Workplace(bench, each, join(scratch, `git-${each.name}`), source),
  );
  for (const name of ["git-clone", "git-pull", "git-push"] as const) {
    if (name !== "git-clone" && !names.includes(name)) continue;
    // As for every workload, two runs write the code cache. That is nothing beside a clone, which the others need.
    const untimed = name === "git-clone" ? 1 : 2;
    const turns = Array.from({ length: names.includes(name) ? runs + untimed : 1 }, () =>
      places.map((place) => place[name]()),
    );
    if (new Set(places.map((place) => place.outcome())).size > 1)
      throw new Error(`${name}: the results differ`);
    const timed = places.map((_, index) => turns.slice(untimed).map((turn) => turn[index]));
    if (names.includes(name)) setting.report(`${name}, ${label}`, TARGETS[name], timed);
  }
}

export function measureGit(setting: GitSetting): void {
  const { real, scratch } = setting;
  const names = setting.names.filter((name) => GIT_NAMES.includes(name));
  if (real) measureHistory(setting, real, "real", names);
  for (const length of real ? [] : LENGTHS) {
    const wanted = length === LENGTHS[0] ? names : names.filter((name) => name !== "git-clone");
    if (wanted.length === 0) continue;
    const source = join(scratch, `history-${length}.git`);
    generateHistory(source, length, FILES);
    measureHistory(setting, source, `${length} commits`, wanted);
  }
}
