// Runs a command in checkouts of their own, several at a time, and leaves nothing behind.
import { type Changeset, type Invocation, platform, toText } from "amalgam-hg";
import type { Result } from "./results.ts";

const KEPT_OUTPUT = 64 << 10;

class Scratch {
  private readonly folder: string;
  private readonly stopper = new AbortController();
  private readonly endings: (() => void)[] = [];
  /** Checkouts are written one after another, since each is a command on the one repository. */
  private writing: Promise<unknown> = Promise.resolve();

  constructor(private readonly call: Invocation) {
    this.folder = platform.files.makeTemporaryFolder("hg-run-", call.ui.env);
  }

  async run(changeset: Changeset, command: string): Promise<Result> {
    const { repo, ui } = this.call;
    const { signal } = this.stopper;
    const cwd = platform.paths.join(this.folder, changeset.shortId);
    this.writing = this.writing.then(() => this.checkOut(changeset, cwd));
    await this.writing;
    signal.throwIfAborted();
    const env = { ...ui.env, PWD: cwd, HG_NODE: changeset.id, HG_ROOT: repo.root };
    const { exitCode, output, errors } = await platform.shell.pipe(
      command,
      { env, cwd },
      new Uint8Array(),
      (end) => this.endings.push(end),
    );
    signal.throwIfAborted();
    this.remove(cwd);
    return { command, exitCode, output: toText(Buffer.concat([output, errors])) };
  }

  close(): void {
    this.stopper.abort();
    for (const end of this.endings) end();
    this.remove(this.folder);
  }

  private async checkOut(changeset: Changeset, folder: string): Promise<void> {
    this.stopper.signal.throwIfAborted();
    platform.files.makeFolder(folder);
    if (changeset.paths().length === 0) return;
    const options = ["--config=ui.archivemeta=false", "--subrepos", "--type=files", `--rev=${changeset.id}`];
    await this.call.runCommand(["archive", "--quiet", ...options, "--", folder.replaceAll("%", "%%")]);
  }

  private remove(folder: string): void {
    try {
      platform.files.remove(folder);
    } catch (error) {
      this.call.ui.warn(
        `warning: cannot remove ${folder}: ${error instanceof Error ? error.message : error}\n`,
      );
    }
  }
}

/** The part of a result that is worth keeping. Nothing if it tells of this machine's state, and not of the files. */
export function lastingPart(result: Result): Result | undefined {
  if (result.exitCode < 0 || result.exitCode >= 126) return undefined;
  return { ...result, output: result.output.slice(-KEPT_OUTPUT) };
}

export function runInScratch(
  call: Invocation,
  { command, changesets, width }: { command: string; changesets: readonly Changeset[]; width: number },
  onResult: (changeset: Changeset, result: Result) => void,
): Promise<unknown> {
  const scratch = new Scratch(call);
  const waiting = changesets.values();
  const work = async () => {
    for (const changeset of waiting) onResult(changeset, await scratch.run(changeset, command));
  };
  return call.ui.withCleanup(
    () => Promise.all(changesets.slice(0, width).map(work)),
    () => scratch.close(),
  );
}
