// Runs a series, and records where it stopped.
import { type Changeset, HgError, type Invocation } from "amalgam-hg";
import { type Selection, SeriesRun, type Settings } from "./apply.ts";
import { checksumOf, clearInterruption, type Journal, saveInterruption } from "./journal.ts";

/** Refuses before the first editor opens. Each patch is checked again in its turn, and only then if filtered. */
function requireNoObstacles(
  { repo }: Invocation,
  changesets: readonly Changeset[],
  settings: Settings,
): void {
  const { workingCopy } = repo;
  if (settings.filter || changesets.length < 2) return;
  for (const changeset of changesets.filter(({ parents }) => parents.length < 2 || settings.parent)) {
    const path = changeset.files.find((file) => workingCopy.blocksCheckoutOf(file, changeset));
    if (path === undefined || settings.transplants.isApplied(changeset.id, workingCopy.parent)) continue;
    throw new HgError(
      "state",
      `untracked files in working directory conflict with files in ${changeset.shortId}`,
      {
        hint: `move what is in the way of ${path}`,
      },
    );
  }
}

class Series {
  readonly run: SeriesRun;
  /** How many of the changesets the run has got past. */
  private cursor = 0;

  constructor(
    private readonly invocation: Invocation,
    private readonly selection: Selection,
    private readonly settings: Settings,
    finished?: Journal,
  ) {
    this.run = new SeriesRun(invocation, settings, finished);
  }

  /** Gives the error that stops the series, unless it has come to its end or has done nothing yet. */
  async advance(afterEach?: () => void): Promise<{ readonly error: unknown } | undefined> {
    const { changesets, merges } = this.selection;
    try {
      for (const changeset of changesets) {
        await this.run.take(changeset, merges.has(changeset.id));
        this.cursor++;
        afterEach?.();
      }
      return undefined;
    } catch (error) {
      if (!this.run.step) throw error;
      return { error };
    }
  }

  /** Makes `--continue` take the series up from here. */
  record(): void {
    const { invocation, selection, run } = this;
    const { repo } = invocation;
    const { source, transplants, ...options } = this.settings;
    transplants.save();
    if (!run.step) return;
    const { journal, paths, isFinished } = run.step;
    const { parent } = repo.workingCopy;
    const rest = [...run.descendants, ...selection.changesets.slice(this.cursor + (isFinished ? 0 : 1))];
    const added = paths.filter((path) => !parent.file(path));
    saveInterruption(
      invocation,
      { ...journal, parent: parent.id, isMerge: journal.isMerge && !isFinished },
      { ids: rest.map(({ id }) => id), merges: [...selection.merges] },
      {
        isFinished,
        isSecret: journal.isSecret,
        options,
        source: source?.location,
        added: Object.fromEntries(added.map((path) => [path, checksumOf(repo, path)])),
      },
    );
  }
}

/** A failure stops the series and keeps what came before, unless it is one that rolls the transaction back. */
export async function startSeries(
  invocation: Invocation,
  selection: Selection,
  settings: Settings,
): Promise<void> {
  requireNoObstacles(invocation, selection.changesets, settings);
  const series = new Series(invocation, selection, settings);
  let stop: Awaited<ReturnType<Series["advance"]>>;
  try {
    await invocation.repo.transaction("transplant", async () => {
      stop = await series.advance();
    });
  } catch (error) {
    throw stop ? stop.error : error;
  }
  if (stop) {
    series.record();
    throw stop.error;
  }
  settings.transplants.save();
  await series.run.catchUp();
}

/**
 * Calls `finishStep` for the step that stopped, and goes on with the rest. Each commit is a transaction, and is
 * recorded at once, so that no refusal can undo earlier steps or lose the later ones.
 */
export async function resumeSeries(
  invocation: Invocation,
  rest: Selection,
  settings: Settings,
  finishStep: () => Journal,
): Promise<void> {
  requireNoObstacles(invocation, rest.changesets, settings);
  const series = new Series(invocation, rest, settings, finishStep());
  series.record();
  const stop = await series.advance(() => series.record());
  if (stop) {
    series.record();
    throw stop.error;
  }
  await series.run.catchUp();
  clearInterruption(invocation.repo);
}
