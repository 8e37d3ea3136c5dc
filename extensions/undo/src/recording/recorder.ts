import type { DataChange, Delivery, LockKind, Removal, Repository } from "amalgam-hg";
import { recordDelivery } from "../log/deliveries.ts";
import type { MoveList, WorkingView } from "../log/format.ts";
import { DamagedLog, INDEX, OperationLog } from "../log/log.ts";
import { dataMoves, watchLastData } from "../observing/data.ts";
import { followHistory, withoutPublishing } from "../observing/history.ts";
import { recordStep } from "../observing/steps.ts";
import { isSameView, WorkingNotes, workingView } from "../observing/working-notes.ts";
import { hasOldLog } from "../version-1/location.ts";
import { catchUp } from "./catch-up.ts";

/** What is learnt while the store is locked. */
interface Span {
  readonly log: OperationLog;
  /** The changesets before this revision have been there all along. */
  firstCut: number;
  oldLength: number;
  readonly parents: Map<string, readonly string[]>;
  readonly bundles: string[];
  readonly data: MoveList<string>[];
  rolledBackData?: () => MoveList<string>;
  hasPeer: boolean;
  pushes: number;
}

/** A damaged index must not stop every later command from being recorded. */
function openLog(repo: Repository): OperationLog {
  try {
    return new OperationLog(repo);
  } catch (error) {
    if (!(error instanceof DamagedLog)) throw error;
    repo.ui.warn(`warning: ${error.message}, so the undo log starts afresh\n`);
    repo.storage.files.rename(INDEX, `${INDEX}.damaged`);
    return new OperationLog(repo);
  }
}

/** Takes a view when one command locks one repository, and records the difference when it unlocks it. */
export class Recorder {
  /** Undefined while nothing is locked, or the working copy cannot be read. */
  notes: WorkingNotes | undefined;
  private readonly held = new Set<LockKind>();
  /** The working copy when it was last looked at. */
  private seen: WorkingView | undefined;
  /** That was before a recovery, which may bring back the state of an operation that seemed to have ended. */
  private sawHalfWritten = false;
  private span: Span | undefined;
  private operation: number | undefined;
  private hasFailed = false;

  constructor(private readonly repo: Repository) {}

  afterLock(kind: LockKind): void {
    this.held.add(kind);
    if (this.held.size === 1 || this.sawHalfWritten) {
      const [last, notes] = [this.seen, this.notes];
      this.seen = this.notes = undefined;
      this.sawHalfWritten = this.repo.storage.state.needsRecovery;
      const view = workingView(this.repo);
      this.seen = view;
      this.notes = last && notes && isSameView(last, view) ? notes : new WorkingNotes(this.repo, view);
    }
    if (kind === "store") this.open();
  }

  beforeUnlock(kind: LockKind): void {
    const { repo, seen, notes } = this;
    if (!this.held.delete(kind) || !seen || !notes) return;
    if (kind === "store") this.close();
    else if (this.held.size === 0 && !this.sawHalfWritten) {
      const addsFiles = this.operation !== undefined && notes.hasTouchedFiles;
      if (!addsFiles && isSameView(seen, workingView(repo))) return;
      // Waiting could be for ever, in a hook. If the store is busy, the next command notices the change.
      repo.tryWithLock(() => {
        this.open();
        this.close();
      });
    }
  }

  beforeRemoval({ changesets, saveBundle }: Removal): void {
    const { span } = this;
    if (!span) return;
    const old = changesets.filter(({ rev }) => rev < span.oldLength);
    span.firstCut = Math.min(span.firstCut, changesets[0].rev);
    if (old.length === 0) return;
    if (span.data.length === 0) span.rolledBackData ??= watchLastData(span.log);
    const name = span.log.bundleName(`${span.bundles.length}-${changesets[0].shortId}`);
    saveBundle(span.log.pathOf(name));
    span.bundles.push(name);
    for (const { id, parents } of old)
      span.parents.set(
        id,
        parents.map((parent) => parent.id),
      );
    // The numbers are about to change, so from here on anything may be old.
    span.oldLength = Number.POSITIVE_INFINITY;
  }

  beforeDelivery(delivery: Delivery): void {
    const { repo, span } = this;
    // A server takes no lock otherwise, and what it sends must be held against the old log's operations too.
    if (!span && hasOldLog(repo)) repo.tryWithLock(() => catchUp(openLog(repo), workingView(repo)));
    if (span && delivery.isPush) {
      span.pushes++;
      delivery.onRefusal(() => void span.pushes--);
    }
    recordDelivery(repo, delivery);
  }

  noteData(changes: readonly DataChange[]): void {
    this.span?.data.push(dataMoves(changes));
  }

  noteTransaction(name: string): void {
    if (!this.span || !/^(pull|push|serve)/.test(name)) return;
    this.span.hasPeer = true;
    // A server keeps its repository open from one push to the next.
    if (name.startsWith("serve")) this.operation = undefined;
  }

  private open(): void {
    const { repo, seen } = this;
    this.span = undefined;
    if (!seen || this.hasFailed || repo.storage.state.needsRecovery) return;
    // A log that cannot be used is worth one warning.
    this.hasFailed = true;
    const log = openLog(repo);
    catchUp(log, seen);
    this.hasFailed = false;
    const { size } = repo;
    this.span = {
      log,
      firstCut: Number.POSITIVE_INFINITY,
      oldLength: size,
      parents: new Map(),
      bundles: [],
      data: [],
      hasPeer: false,
      pushes: 0,
    };
  }

  private close(): void {
    const { repo, span, notes } = this;
    this.span = undefined;
    if (!span || !notes || repo.storage.state.needsRecovery) return;
    const { log, firstCut, parents, bundles } = span;
    const view = workingView(repo);
    const { changesets, bookmarks, markers } = followHistory(log, {
      firstCut,
      parentsOf: (id) => parents.get(id),
    });
    const data = [...(span.rolledBackData?.() ?? []), ...span.data.flat()];
    const step = {
      // A password in a URL is not for a log.
      command: repo.commandLine.map((word) => word.replace(/(:\/\/[^/:@]*):[^/]*@/, "$1:***@")),
      changesets: span.hasPeer ? withoutPublishing(changesets) : changesets,
      bookmarks,
      markers,
      data: data.length > 0 ? data : undefined,
      checkout: notes.changeUntil(view),
      pushed: span.pushes > 0 || undefined,
    };
    const entry = recordStep(log, {
      step,
      view,
      bundles,
      continues: this.operation,
      touchesFiles: notes.hasTouchedFiles,
    });
    log.save();
    this.seen = view;
    if (!entry) return;
    this.operation = entry.id;
    this.notes = notes.continuedFrom(view, step.checkout);
  }
}
