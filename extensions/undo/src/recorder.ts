import { type Changeset, isHgError, type Repository, type TransactionSummary, toText } from "amalgam-hg";
import { withDescendants } from "./descendants.ts";
import { type Entry, type Event, FORMAT_VERSION, type Labels, OperationLog, type Trait } from "./log.ts";
import { summarizeOperation } from "./operation.ts";

const ids = (changesets: readonly Changeset[]) => changesets.map(({ id }) => id);

/** Read from the files, since every command pays for this, and most never load the bookmarks. */
export function currentLabels({ metadata }: Repository): Labels {
  const line = (name: string) => toText(metadata.read(name) ?? new Uint8Array()).trim();
  return { bookmark: line("bookmarks.current") || undefined, branch: line("branch") || "default" };
}

/** The working copy's parents, if an operation is waiting there. */
function waitingAt(repo: Repository): string[] | undefined {
  try {
    if (repo.unfinishedOperation() === undefined) return undefined;
    const { parent, secondParent } = repo.workingCopy;
    return ids([parent, secondParent ?? repo.nullChangeset].filter(({ rev }) => rev >= 0));
  } catch (error) {
    // A damaged repository must still open, for the commands that inspect and repair it.
    if (isHgError(error)) return undefined;
    throw error;
  }
}

/** Writes what one command does to one repository into the log, as it happens. */
export class Recorder {
  private readonly log: OperationLog;
  private labels: Labels;
  private waitingAt: string[] | undefined;
  private entry: Entry | undefined;
  private trait: Trait | undefined;
  private paused = false;
  /** Changesets that this operation made. Stripping those again takes nothing away. */
  private made = new Set<string>();

  constructor(private readonly repo: Repository) {
    this.log = new OperationLog(repo);
    this.labels = currentLabels(repo);
    this.waitingAt = waitingAt(repo);
    repo.hooks.transactionClosed.tap("undo", (summary) => this.recordTransaction(summary));
    repo.hooks.beforeStrip.tap("undo", (roots) => this.recordStrip(roots));
    repo.hooks.parentsMoved.tap("undo", (from, to) =>
      this.record({ type: "parents", from: ids(from), to: ids(to) }),
    );
  }

  /** The outermost command decides. */
  describeAs(trait: Trait | undefined): void {
    this.trait ??= trait;
  }

  /** Runs an undo or a redo, which is no operation itself. What follows it starts a new one. */
  async without<Result>(action: () => Promise<Result>): Promise<Result> {
    this.paused = true;
    try {
      return await action();
    } finally {
      this.paused = false;
      this.entry = this.trait = this.waitingAt = undefined;
      this.labels = currentLabels(this.repo);
      this.made.clear();
    }
  }

  record(...events: readonly Event[]): void {
    if (!this.paused && events.length > 0) this.log.append(this.open(), ...events);
  }

  private open(): Entry {
    this.entry ??= this.resume() ?? this.start();
    return this.entry;
  }

  /** A stopped operation and all that is done to finish it are one, if the log saw where it stopped. */
  private resume(): Entry | undefined {
    const [newest] = this.waitingAt ? this.log.entries() : [];
    const operation =
      newest?.status === "done" ? summarizeOperation(newest, this.log.read(newest)) : undefined;
    if (!operation || operation.parents?.after.join() !== this.waitingAt?.join()) return undefined;
    this.made = new Set(operation.added.keys());
    this.log.append(newest, { type: "resumed", command: this.repo.commandLine });
    return newest;
  }

  private start(): Entry {
    const { repo, log, trait, labels } = this;
    const entry = log.newEntry("done");
    const time = Math.floor(Date.now() / 1000);
    // A password in a URL is not for a log.
    const command = repo.commandLine.map((word) => word.replace(/(:\/\/[^/:@]*):[^/]*@/, "$1:***@"));
    log.append(entry, { type: "start", version: FORMAT_VERSION, time, command, trait, ...labels });
    log.prune(Math.max(1, repo.config.integer("undo", "limit") ?? 1));
    return entry;
  }

  private recordTransaction({ added, phaseMoves, bookmarkMoves, markers }: TransactionSummary): void {
    const events: Event[] = bookmarkMoves.map((move) => ({ type: "bookmark", ...move }));
    if (added.length > 0)
      events.push({ type: "added", changesets: added.map(({ id, phase }) => [id, phase]) });
    if (phaseMoves.length > 0) {
      events.push({
        type: "phases",
        moves: phaseMoves.map(({ changeset, from }) => [changeset.id, from, changeset.phase]),
      });
    }
    if (markers.length > 0) events.push({ type: "markers", markers });
    this.record(...events);
    for (const { id } of added) this.made.add(id);
  }

  private recordStrip(roots: readonly Changeset[]): void {
    if (this.paused) return;
    const entry = this.open();
    const stripped = withDescendants(this.repo, roots);
    const saved = this.log.save(
      entry,
      stripped.filter(({ id }) => !this.made.has(id)),
    );
    const bookmarks = stripped.flatMap(({ id, bookmarks }) =>
      bookmarks.map((name): Event => ({ type: "bookmark", name, from: id, to: id })),
    );
    this.record({ type: "stripped", ids: ids(stripped), saved }, ...bookmarks);
  }
}
