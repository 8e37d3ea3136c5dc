// The installed `git`, run on one repository.
import { HgError, platform, toBytes, toText, type Ui } from "amalgam-hg";

/** Those that would point it at parts of another repository, as they do inside one of Git's own hooks. */
const FOREIGN_VARIABLES =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|NAMESPACE|\w*OBJECT_DIRECTOR\w+|QUARANTINE_PATH)$/;

/** Git's messages without their rank, for one of our own. */
export function complaintIn(errors: string): string {
  const lines = errors.split(/[\r\n]+/).filter((line) => line.trim() !== "" && !line.startsWith("hint:"));
  return lines.map((line) => line.replace(/^(fatal|error): /, "").trimEnd()).join("\n");
}

export function findGit(ui: Ui): string {
  const program = platform.shell.findProgram("git", ui);
  if (program) return program;
  throw new HgError("abort", "the git program is not installed", { hint: "hggit needs Git 2.31 or later" });
}

/** What a `git` that is to work on a repository of our choice gets, or does not get, beside the user's environment. */
export function variablesForGit({ env }: Ui): Ui["env"] {
  const foreign = Object.keys(env).filter((name) => FOREIGN_VARIABLES.test(name));
  return { ...Object.fromEntries(foreign.map((name) => [name, undefined])), GIT_NO_REPLACE_OBJECTS: "1" };
}

export function runUnattended(ui: Ui, words: readonly string[], env: Ui["env"], input?: Uint8Array | string) {
  const result = platform.shell.run(
    words,
    { env, cwd: ui.cwd },
    typeof input === "string" ? toBytes(input) : input,
  );
  // This throws if Ctrl-C is what ended it.
  if (result.exitCode !== 0) ui.flush();
  return result;
}

export class Git {
  private readonly program: string;
  private readonly env: Ui["env"];

  constructor(
    readonly folder: string,
    readonly ui: Ui,
  ) {
    this.program = findGit(ui);
    this.env = { ...ui.env, ...variablesForGit(ui), GIT_FLUSH: "0" };
  }

  attempt(args: readonly string[], input?: Uint8Array | string) {
    return runUnattended(this.ui, this.wordsFor(args), this.env, input);
  }

  run(args: readonly string[], input?: Uint8Array | string): Buffer {
    const { exitCode, output, errors } = this.attempt(args, input);
    if (exitCode === 0) return Buffer.from(output.buffer, output.byteOffset, output.length);
    throw new HgError(
      "abort",
      `git ${args[args[0] === "-c" ? 2 : 0]} failed: ${complaintIn(toText(errors)) || "it was stopped"}`,
    );
  }

  readOutput<Result>(
    args: readonly string[],
    input: string,
    use: (read: (target: Uint8Array) => number) => Result,
  ): Result {
    return platform.shell.readOutput(
      this.wordsFor(args),
      { env: this.env, cwd: this.ui.cwd },
      toBytes(input),
      use,
    );
  }

  /** Runs a command that reads and writes lines. */
  lines(args: readonly string[], input: Iterable<string> = []): string[] {
    return toText(this.run(args, asLines(input)))
      .split("\n")
      .slice(0, -1);
  }

  private wordsFor(args: readonly string[]): string[] {
    this.ui.debug(`running git ${args.join(" ")}\n`);
    return [this.program, `--git-dir=${this.folder}`, ...args];
  }
}

export function runsOf<Item>(items: readonly Item[], length: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / length) }, (_, run) =>
    items.slice(run * length, (run + 1) * length),
  );
}

export function asLines(lines: Iterable<string>): string {
  return Array.from(lines, (line) => `${line}\n`).join("");
}

export function withTemporaryFolder<Result>(ui: Ui, use: (folder: string) => Result): Result {
  const folder = platform.files.makeTemporaryFolder("hg-git-", ui.env);
  try {
    return use(folder);
  } finally {
    platform.files.remove(folder);
  }
}
