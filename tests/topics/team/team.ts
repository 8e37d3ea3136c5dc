// Two users and a server behind ssh, with either program in each place. Mercurial alone does every step again in a copy.
import * as fs from "node:fs";
import { join } from "node:path";
import type { RunResult } from "../../../packages/sdk/src/testing.ts";
import { AMALGAM } from "../../support/programs.ts";
import { READING, type State, stateOf } from "./state.ts";
import { SHARED_LINES, type Step } from "./steps.ts";

export const PLACES = ["alice", "bob", "server"] as const;
export type Place = (typeof PLACES)[number];

export interface Runner {
  run(args: readonly string[], options: { cwd: string; env: Record<string, string> }): Promise<RunResult>;
}

export interface Programs {
  readonly amalgam: Runner;
  readonly mercurial: Runner;
  /** The path of an `hg` that is Mercurial. */
  readonly mercurialCommand: string;
}

export interface Outcome {
  readonly exitCode: number;
  readonly output: string;
  readonly state: string;
}

const HGRC = `[ui]
merge = :merge
origbackuppath = .hg/backups
[devel]
default-date = 0 0
[extensions]
evolve =
topic =
rebase =
`;
const STOPPED = { rebasestate: "rebase", evolvestate: "evolve" };

export class Team {
  private readonly states = new Map<Place, State>();
  private edits = 0;

  /** @param ours The places in which Amalgam works. */
  constructor(
    readonly folder: string,
    private readonly programs: Programs,
    private readonly ours: ReadonlySet<Place>,
  ) {}

  /** A public changeset, and on it whatever `firstSteps` push. All of it is Amalgam's work. */
  async start(serverSettings: string, firstSteps: readonly Step[]): Promise<void> {
    const hg = (place: string, ...args: string[]) => this.run(this.programs.amalgam, "live", place, args);
    fs.mkdirSync(this.root("live", "alice"), { recursive: true });
    fs.writeFileSync(join(this.folder, "hgrc"), HGRC);
    await hg("alice", "init");
    await hg("", "init", "server");
    fs.writeFileSync(this.root("live", "server/.hg/hgrc"), `[phases]\npublish = no\n${serverSettings}`);
    fs.writeFileSync(
      this.root("live", "alice/shared"),
      Array.from({ length: SHARED_LINES }, (_, line) => `${line}\n.\n`).join(""),
    );
    await hg("alice", "commit", "-Am", "base");
    await hg("alice", "phase", "--public");
    for (const step of firstSteps) {
      this.edit("alice", step);
      await hg("alice", ...step.args);
    }
    await hg("alice", "push", "../server");
    await hg("", "clone", "--pull", "-u", "tip", "server", "bob");
    for (const user of ["alice", "bob"])
      fs.writeFileSync(this.root("live", `${user}/.hg/hgrc`), "[paths]\ndefault = ssh://localhost/server\n");
    for (const place of PLACES) this.states.set(place, await this.read("live", place));
  }

  /** Gives Mercurial's outcome and the team's, unless Amalgam has no part in the step. */
  async play(user: Place, step: Step): Promise<[theirs: Outcome, ours: Outcome] | undefined> {
    const places = ["push", "pull"].includes(step.args[0]) ? [user, "server" as const] : [user];
    this.edit(user, step);
    if (!places.some((place) => this.ours.has(place))) {
      await this.finish("live", user, step, places);
      return undefined;
    }
    for (const world of process.env.AMALGAM_KEEP ? ["copy", "before"] : ["copy"]) {
      for (const place of places) {
        fs.rmSync(this.root(world, place), { recursive: true, force: true });
        const filter = (path: string) => !path.endsWith("/wcache");
        fs.cpSync(this.root("live", place), this.root(world, place), { recursive: true, filter });
      }
    }
    return [await this.finish("copy", user, step, places), await this.finish("live", user, step, places)];
  }

  stateOf(place: Place): State {
    return this.states.get(place) ?? stateOf(this.root("live", place), "");
  }

  /** What Mercurial makes of a repository as it stands. */
  async readByMercurial(place: Place): Promise<string> {
    return (await this.read("live", place, this.programs.mercurial)).text;
  }

  private root(world: string, path: string): string {
    return join(this.folder, world, path);
  }

  private run(program: Runner, world: string, place: string, args: readonly string[]) {
    const server = world === "live" && this.ours.has("server") ? AMALGAM : this.programs.mercurialCommand;
    const env = {
      HGRCPATH: join(this.folder, "hgrc"),
      HGUSER: place,
      HGEDITOR: "true",
      HGENCODING: "utf-8",
      PATH: `${process.env.PATH}`,
      TZ: "UTC",
    };
    const ssh = ["--ssh", `cd '${this.root(world, "")}'; sh -c 'exec sh -c "$2"' ssh`, "--remotecmd", server];
    const isExchange = args[0] === "pull" || args[0] === "push";
    return program.run(isExchange ? [...args, ...ssh] : args, { cwd: this.root(world, place), env });
  }

  private async read(world: string, place: Place, program = this.programs.amalgam): Promise<State> {
    const { stdout, stderr, exitCode } = await this.run(program, world, place, READING);
    if (exitCode !== 0) throw new Error(`cannot read ${this.root(world, place)}: ${stderr}`);
    return stateOf(this.root(world, place), stdout);
  }

  private edit(user: Place, { edits = [] }: Step): void {
    for (const edit of edits) {
      const path = this.root("live", `${user}/${typeof edit === "number" ? "shared" : edit}`);
      const lines = typeof edit === "number" ? fs.readFileSync(path, "utf8").split("\n") : [];
      lines[typeof edit === "number" ? edit * 2 : 0] = `edit ${++this.edits}`;
      fs.writeFileSync(path, typeof edit === "number" ? lines.join("\n") : `${lines[0]}\n`);
    }
  }

  /** Runs a step to its end. A conflict is settled by taking the other side, and what cannot go on is aborted. */
  private async finish(
    world: string,
    user: Place,
    { args }: Step,
    places: readonly Place[],
  ): Promise<Outcome> {
    const program = world === "live" && this.ours.has(user) ? this.programs.amalgam : this.programs.mercurial;
    let output = "";
    const hg = async (...line: readonly string[]) => {
      const { exitCode, stdout, stderr } = await this.run(program, world, user, line);
      output += `$ hg ${line.join(" ")}\n${stdout}${stderr}`;
      return exitCode;
    };
    const resolve = () => hg("resolve", "--all", "--tool", ":other");
    const stopped = () =>
      Object.entries(STOPPED).find(([file]) => fs.existsSync(this.root(world, `${user}/.hg/${file}`)))?.[1];
    let exitCode = await hg(...args);
    if (args[0] === "merge" && exitCode <= 1) {
      if (exitCode === 1) await resolve();
      exitCode = await hg("commit", "-m", "merge");
    }
    for (let command = stopped(), tries = 0; command && tries < 8; command = stopped(), tries++) {
      await resolve();
      exitCode = await hg(command, exitCode === 255 || tries === 7 ? "--abort" : "--continue");
    }
    const texts: string[] = [];
    for (const place of args[0] === "pull" ? [user] : places) {
      const state = await this.read(world, place);
      if (world === "live") this.states.set(place, state);
      texts.push(`${place}:\n${state.text}`);
    }
    return { exitCode, output, state: texts.join("\n") };
  }
}
