// Two copies of a repository. Mercurial 7 works in one, as forks of a warm process, and we in the other.
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { TestRepository } from "../../../packages/sdk/src/testing.ts";
import { describeFiles } from "../../support/twins.ts";
import type { WarmMercurial } from "../../support/warm-mercurial.ts";

const INSPECTION = [
  [
    "log",
    "--hidden",
    "-T",
    "{rev}:{node|short} {p1rev} {p2rev} {phase} {bookmarks} {obsolete} {files} {file_copies}\n",
  ],
  ["log", "-r", "wdir()", "-T", "at {p1rev} {p2rev} {branch} {activebookmark}\n"],
  ["status", "-C"],
  ["resolve", "-l"],
  ["debugcheckstate", "-q"],
];

export interface Outcome {
  readonly exitCode: number;
  readonly output: string;
  readonly state: string;
}

export class Pair {
  readonly roots: readonly [theirs: string, ours: string];
  private readonly env: Record<string, string>;

  constructor(
    readonly folder: string,
    hgrc: string,
    private readonly amalgam: TestRepository,
    private readonly mercurial: WarmMercurial,
  ) {
    this.roots = [join(folder, "theirs"), join(folder, "ours")];
    fs.mkdirSync(this.roots[1], { recursive: true });
    fs.writeFileSync(join(folder, "hgrc"), hgrc);
    this.env = {
      HGRCPATH: join(folder, "hgrc"),
      HGEDITOR: "true",
      HGENCODING: "utf-8",
      PATH: "/usr/bin:/bin",
      TZ: "UTC",
    };
  }

  // Preparations are made in our copy alone, until `level` copies it.

  async hg(...args: string[]) {
    return (await this.amalgam.run(args, { cwd: this.roots[1], env: this.env })).stdout;
  }

  files() {
    return describeFiles(this.roots[1]);
  }

  write(path: string, description: string) {
    const [, kind, contents] = /^(\w+):(.*)$/s.exec(description) ?? [];
    const absolute = join(this.roots[1], path);
    this.delete(path);
    fs.mkdirSync(dirname(absolute), { recursive: true });
    if (kind === "link") fs.symlinkSync(contents, absolute);
    else fs.writeFileSync(absolute, contents, { mode: kind === "executable" ? 0o755 : 0o644 });
  }

  delete(path: string) {
    const absolute = join(this.roots[1], path);
    if (fs.lstatSync(absolute, { throwIfNoEntry: false })) fs.unlinkSync(absolute);
  }

  /** Makes one copy like the other, caches and all. */
  level(source: "ours" | "theirs") {
    const [from, to] = source === "ours" ? this.roots.toReversed() : this.roots;
    fs.rmSync(to, { recursive: true, force: true });
    fs.cpSync(from, to, {
      recursive: true,
      verbatimSymlinks: true,
      filter: (path) => !path.endsWith("/wcache"),
    });
  }

  /** Runs a command with each program in its own copy. Mercurial's outcome comes first. */
  async both(args: readonly string[]): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    for (const [index, program] of [this.mercurial, this.amalgam].entries()) {
      const place = { cwd: this.roots[index], env: this.env };
      const { exitCode, stdout, stderr } = await program.run(args, place);
      let state = JSON.stringify(describeFiles(place.cwd), undefined, 1);
      for (const query of INSPECTION) {
        const answer = await this.amalgam.run(query, place);
        state += answer.stdout + answer.stderr;
      }
      outcomes.push({ exitCode, output: (stdout + stderr).replaceAll(place.cwd, "$ROOT"), state });
    }
    return outcomes;
  }

  /** What each program says of our copy. */
  async readings(args: readonly string[]): Promise<string[]> {
    const readings: string[] = [];
    // Mercurial 7.1's own strip can spoil a record of this cache. Without it, it reads ours.
    for (const name of ["names", "revs"])
      fs.rmSync(join(this.roots[1], `.hg/cache/rbc-${name}-v2`), { force: true });
    for (const program of [this.mercurial, this.amalgam]) {
      const { stdout, stderr } = await program.run(args, { cwd: this.roots[1], env: this.env });
      readings.push(stdout + stderr);
    }
    return readings;
  }
}
