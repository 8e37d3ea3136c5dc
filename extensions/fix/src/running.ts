// Puts the jobs through their tools, several at a time. Nothing is changed here.
import { HgError, type Invocation, platform, toText, type Ui } from "amalgam-hg";
import { contentsOf, type Job } from "./jobs.ts";
import { changedRanges } from "./line-ranges.ts";
import { commandFor, type Tool } from "./tools.ts";

export interface Fix {
  readonly contents: Uint8Array;
  /** For a working file, what the tools were given. */
  readonly original?: Uint8Array;
  /** By the name of each tool that ran. */
  readonly metadata: Readonly<Record<string, unknown>>;
}

const EMPTY = new Uint8Array();

function placeOf({ repo, ui, config }: Invocation): Pick<Ui, "env" | "cwd"> {
  const folders = config
    .list("fix", "extra-bin-paths")
    .map((folder) => platform.paths.resolve(repo.root, folder));
  const PATH = platform.paths.joinList([...folders, ...(ui.env.PATH ? [ui.env.PATH] : [])]);
  return { cwd: repo.root, env: folders.length > 0 ? { ...ui.env, PATH } : ui.env };
}

/** Undefined if the output does not start with JSON and a zero byte. */
function splitMetadata(output: Uint8Array): { value: unknown; contents: Uint8Array } | undefined {
  const end = output.indexOf(0);
  try {
    return end < 0
      ? undefined
      : { value: JSON.parse(toText(output.subarray(0, end))), contents: output.subarray(end + 1) };
  } catch {
    return undefined;
  }
}

class Run {
  readonly fixes = new Map<Job, Fix>();
  /** What each job that has ended has to say. It is shown in the order of the jobs. */
  private readonly warnings: string[] = [];
  private shown = 0;
  private started = 0;
  private failure: unknown;

  constructor(
    private readonly call: Invocation,
    private readonly jobs: readonly Job[],
  ) {}

  async all(width: number): Promise<void> {
    const progress = this.call.ui.progress("fixing", { unit: "files", total: this.jobs.length });
    const work = async () => {
      while (this.started < this.jobs.length && !this.failure) {
        await this.attempt(this.started++);
        progress.increment();
      }
    };
    await Promise.all(Array.from({ length: width }, work));
    progress.done();
    if (this.failure) throw this.failure;
  }

  private async attempt(index: number): Promise<void> {
    const lines: string[] = [];
    try {
      await this.fix(this.jobs[index], lines);
    } catch (error) {
      this.failure ??= error;
    }
    this.warnings[index] = lines.map((line) => `${line}\n`).join("");
    for (; this.warnings[this.shown] !== undefined; this.shown++)
      if (this.warnings[this.shown]) this.call.ui.warn(this.warnings[this.shown]);
  }

  private async fix(job: Job, warnings: string[]): Promise<void> {
    const { repo } = this.call;
    const original = contentsOf(repo, job);
    if (!original) return;
    const bases = job.bases.map((base) => base?.read() ?? EMPTY);
    const metadata: Record<string, unknown> = {};
    let contents = original;
    for (const tool of job.tools) {
      const ranges = tool.lineRange ? changedRanges(bases, contents) : [];
      if (tool.lineRange && tool.skipsClean && ranges.length === 0) continue;
      const output = await this.pipe(job, tool, commandFor(repo, tool, job.path, ranges), contents, warnings);
      const result = output && (tool.hasMetadata ? splitMetadata(output) : { value: null, contents: output });
      if (output && !result) warnings.push(`ignored invalid output from fixer tool: ${tool.name}`);
      metadata[tool.name] = result?.value ?? null;
      contents = result?.contents ?? contents;
    }
    if (Buffer.compare(contents, original) !== 0)
      this.fixes.set(job, { contents, metadata, original: job.changeset ? undefined : original });
  }

  /** Gives the tool's output, unless it failed. */
  private async pipe({ changeset }: Job, tool: Tool, command: string, input: Uint8Array, warnings: string[]) {
    const { ui, config } = this.call;
    ui.debug(`subprocess: ${command}\n`);
    const { exitCode, output, errors } = await platform.shell.pipe(command, placeOf(this.call), input);
    const lines =
      toText(errors).match(/[^\r\n]+/g) ?? (exitCode === 0 ? [] : [`exited with status ${exitCode}`]);
    const place = ui.label(`${changeset?.rev ?? "wdir"}`, "evolve.rev");
    for (const line of lines) warnings.push(`[${place}] ${tool.name}: ${line}`);
    if (exitCode === 0) return output;
    if (config.string("fix", "failure") === "continue") return undefined;
    throw new HgError("abort", "no fixes will be applied", {
      hint: "use --config fix.failure=continue to apply any successful fixes anyway",
    });
  }
}

/** Gives the outcome of each job that changed its file. */
export async function runJobs(call: Invocation, jobs: readonly Job[]): Promise<Map<Job, Fix>> {
  const { config } = call;
  const action = config.string("fix", "failure");
  if (action !== "continue" && action !== "abort")
    throw new HgError("abort", `unknown fix.failure action: ${action}`, {
      hint: 'use "continue" or "abort"',
    });
  const wanted = config.boolean("worker", "enabled") ? config.integer("worker", "numcpus") : 1;
  if (wanted !== undefined && wanted < 1) throw new HgError("abort", "worker.numcpus must be at least 1");
  const run = new Run(call, jobs);
  await run.all(Math.min(jobs.length, wanted ?? platform.shell.processorCount()));
  return run.fixes;
}
