// The benchmark's repositories. Mercurial writes them once, and they are kept for later benchmarks.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { MERCURIAL } from "../support/programs.ts";
import { type Contender, quietly } from "./contenders.ts";

export interface Sizes {
  readonly changesets: number;
  readonly files: number;
  readonly stack: number;
  readonly wide: number;
}

export type Kind = "history" | "wide" | "sparse";

/** Changesets, files and drafts. Mercurial writes a manifest of 30 MB for each changeset, so they are few. */
const SPARSE_SIZES = [12, 500_000, 20];

/** A changed copy of a repository, made with the oldest Mercurial. */
export interface Variant {
  readonly name: string;
  make(hg: (...args: string[]) => string, root: string): void;
  /** The options under which that Mercurial warms its caches. */
  readonly config: readonly string[];
}

/** Part of the names of kept repositories. Raise it with any change to what is generated. */
const GENERATION = 3;

/** As in fixtures.py. File 0 is the one that changes most. */
export function pathOf(file: number): string {
  return `src/m${Math.floor(file / 500)}/p${Math.floor(file / 20) % 25}/f${file}.c`;
}

/** Runs one of this folder's scripts where it can import Mercurial. */
export function runPython(script: string, args: readonly string[]): void {
  const python = readFileSync(MERCURIAL, "utf8").split("\n")[0].slice("#!".length).trim().split(" ");
  execFileSync(python[0], [...python.slice(1), join(import.meta.dirname, script), ...args], {
    env: { PATH: "/usr/bin:/bin", HGRCPATH: "" },
    stdio: "inherit",
  });
}

export function generate(kind: Kind, format: "hg" | "git", root: string, sizes: Sizes): void {
  const counts = [sizes.changesets, kind === "wide" ? sizes.wide : sizes.files, sizes.stack].map(String);
  runPython("fixtures.py", [kind, format, root, ...counts]);
}

/** The last changesets of the longest stretch that has no merge. */
function longestLine(log: string, most: number): number[] {
  const lines = new Map<number, number[]>();
  let longest: number[] = [];
  for (const [rev, first, second] of log
    .trim()
    .split("\n")
    .map((row) => row.split(" ").map(Number))) {
    const line = first < 0 || second >= 0 ? [] : [...(lines.get(first) ?? []), rev].slice(-most);
    lines.set(rev, line);
    if (line.length >= longest.length) longest = line;
  }
  return longest;
}

export class Repositories {
  /**
   * @param mercurials Oldest first. The oldest writes, so that all can read.
   * @param realHistory A Git repository that stands in for the generated history.
   */
  constructor(
    private readonly folder: string,
    private readonly sizes: Sizes,
    private readonly mercurials: readonly Contender[],
    private readonly realHistory: string | undefined,
  ) {}

  /** @param before Commands that make a variant of it, for the newest Mercurial. */
  of(kind: Kind, contender: Contender, before: readonly (readonly string[])[] = []): string {
    if (contender.system !== "hg") return this.inGit(kind, contender);
    if (kind === "sparse") return this.sparse();
    const original =
      this.realHistory && kind === "history" ? this.converted(this.realHistory) : this.generated(kind);
    if (before.length === 0) return original;
    return this.keptAtRest(
      `${basename(original)}-${before.map(([command]) => command).join("-")}`,
      (root) => {
        execFileSync("cp", ["-Rp", original, root]);
        for (const args of before) quietly(this.mercurials[this.mercurials.length - 1], args, root);
      },
    );
  }

  varied(original: string, { name, make, config }: Variant): string {
    return this.keptAtRest(`${basename(original)}-${name}`, (root) => {
      execFileSync("cp", ["-Rp", original, root]);
      make((...args) => this.hg(root, ...args), root);
      this.hg(root, "log", "--limit", "1", ...config);
    });
  }

  /** The file of the history that the most changesets change. */
  busiestFile(): string {
    if (!this.realHistory) return pathOf(0);
    const root = this.converted(this.realHistory);
    const counts = new Map(
      this.hg(root, "files")
        .trim()
        .split("\n")
        .map((path) => [path, 0]),
    );
    for (const path of this.hg(root, "log", "-T", '{files % "{file}\\n"}').split("\n")) {
      if (counts.has(path)) counts.set(path, (counts.get(path) ?? 0) + 1);
    }
    return [...counts].sort(([, left], [, right]) => right - left)[0][0];
  }

  private hg(root: string, ...args: string[]): string {
    return quietly(this.mercurials[0], args, root).toString();
  }

  private nameOf(kind: Kind): string {
    const { changesets, files, stack, wide } = this.sizes;
    return kind === "wide" ? `wide-${wide}` : `history-${changesets}-${files}-${stack}`;
  }

  private generated(kind: Kind): string {
    return this.keptAtRest(this.nameOf(kind), (root) => {
      generate(kind, "hg", root, this.sizes);
      this.hg(root, "update", kind === "wide" ? "main" : "stack");
    });
  }

  /** A checkout of the first 1,000 files. */
  private sparse(): string {
    return this.keptAtRest(`sparse-${SPARSE_SIZES.join("-")}`, (root) => {
      runPython("fixtures.py", ["sparse", "hg", root, ...SPARSE_SIZES.map(String)]);
      writeFileSync(join(root, ".hg/hgrc"), "[extensions]\nsparse =\n");
      this.hg(root, "debugsparse", "--include", "src/m0", "--include", "src/m1");
      this.hg(root, "update", "stack");
    });
  }

  /** The whole history, in which the longest line of changesets gets a copy to be the stack. */
  private converted(source: string): string {
    return this.keptAtRest(`real-${basename(source)}-${this.sizes.stack}`, (root) => {
      this.hg(this.folder, "--config", "extensions.convert=", "convert", "--datesort", source, root);
      this.hg(root, "phase", "--public", "all()");
      const line = longestLine(
        this.hg(root, "log", "-r", "all()", "-T", "{rev} {p1rev} {p2rev}\n"),
        this.sizes.stack,
      );
      const commitEmpty = (message: string) =>
        this.hg(root, "commit", "--config", "ui.allowemptycommit=yes", "-m", message);
      this.hg(root, "update", `p1(${line[0]})`);
      commitEmpty("the destination");
      this.hg(root, "phase", "--public", ".");
      this.hg(root, "bookmark", "--force", "--inactive", "main");
      this.hg(root, "update", `p1(${line[0]})`);
      this.hg(root, "graft", "--force", `${line[0]}::${line[line.length - 1]}`);
      this.hg(root, "bookmark", "stack");
    });
  }

  private inGit(kind: Kind, contender: Contender): string {
    return this.kept(`${this.nameOf(kind)}-${contender.system}`, (root) => {
      generate(kind, "git", root, this.sizes);
      const git = { ...contender, command: ["git"] };
      quietly(git, ["checkout", "--quiet", "--force", kind === "wide" ? "main" : "stack"], root);
      quietly(git, ["commit-graph", "write", "--reachable"], root);
      if (contender.system === "jj") quietly(contender, ["git", "init", "--colocate"], root);
      execFileSync("sleep", ["2"]);
      quietly(contender, ["status"], root);
    });
  }

  /** Leaves it with its caches written, and every file's time recorded. */
  private keptAtRest(name: string, build: (root: string) => void): string {
    return this.kept(name, (root) => {
      build(root);
      execFileSync("sleep", ["2"]);
      for (const mercurial of this.mercurials) {
        quietly(mercurial, ["status"], root);
        quietly(mercurial, ["debugupdatecaches"], root);
      }
    });
  }

  private kept(name: string, build: (root: string) => void): string {
    const path = join(this.folder, `${name}.${GENERATION}`);
    if (existsSync(path)) return path;
    console.error(`making ${name}`);
    const root = `${path}.unfinished`;
    rmSync(root, { recursive: true, force: true });
    build(root);
    renameSync(root, path);
    return path;
  }
}
