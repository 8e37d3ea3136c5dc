// `hg histedit --web`: the conversation between the page and the command. No lock is held while the user thinks.
import { setTimeout as sleep } from "node:timers/promises";
import { type Changeset, HgError, isHgError, platform, type TerminalWait } from "amalgam-hg";
import { DRAFT_FILE, type Histedit } from "../plan/plan.ts";
import { STATE_FILE } from "../plan/state.ts";
import {
  archiveDraft,
  asDraft,
  fitDraft,
  isSameDraft,
  readDraft,
  requireDraft,
  writeDraft,
} from "./draft.ts";
import { RepositoryMoved, StackEditor, type WebOptions } from "./editor.ts";
import type { Reply } from "./http-thread.ts";
import type { Calls, Draft, Notice, State } from "./protocol.ts";
import { PageServer } from "./server.ts";
import { showChanges } from "./show-changes.ts";

const LOCK_POLL_MILLISECONDS = 100;
/** A reload takes less. */
const ABSENCE_MILLISECONDS = 1_500;
const HOW_TO_CANCEL = "press Ctrl-C to cancel; 'hg histedit --web' brings the plan back";

type Request = Readonly<Record<string, unknown>>;
type Handlers = {
  readonly [Name in Exclude<keyof Calls, "open">]: (
    request: Request,
  ) => Calls[Name]["reply"] | Promise<Calls[Name]["reply"]>;
};

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message.replace(/[.!\s]+$/, "") : String(error);
}

class Session {
  private readonly editor: StackEditor;
  private readonly server: PageServer;
  private state: State = { name: "editing" };
  private draft: Draft;
  private isApplying = false;
  private isOver = false;
  /** Why the histedit stopped or failed, for the terminal to report. */
  private error: unknown;
  private onEnd = () => {};
  private link = "";
  private absence: NodeJS.Timeout | undefined;

  constructor(
    private readonly histedit: Histedit,
    root: Changeset,
    options: WebOptions,
  ) {
    this.editor = new StackEditor(histedit, root, options);
    this.draft = this.editor.firstDraft;
    const notice = this.restore();
    this.server = new PageServer(
      { state: this.state, stack: this.editor.stack, draft: this.draft, author: "", notice },
      { answer: (name, request) => this.answer(name, request), watched: (count) => this.watched(count) },
    );
  }

  async run(): Promise<void> {
    const { ui } = this.histedit;
    const ended = new Promise<void>((resolve) => {
      this.onEnd = resolve;
    });
    try {
      const { lasting, launch } = await this.server.links();
      this.link = lasting;
      ui.write(`edit the plan at ${lasting}\n`);
      ui.flush();
      if (!ui.quiet) ui.warn(`(${HOW_TO_CANCEL})\n`);
      platform.user.openBrowser(launch, ui);
      await Promise.race([ended, this.server.exited]);
    } finally {
      this.isOver = true;
      clearTimeout(this.absence);
      await this.server.close();
    }
    if (this.error) throw this.error;
  }

  private readonly handlers: Handlers = {
    plan: () => this.editor.stack,
    diff: ({ id }) => this.whenFree(() => ({ diff: this.editor.patchOf(this.editor.changeset(id)) })),
    changes: ({ id }) =>
      this.whenFree(() => ({ files: showChanges(this.histedit.repo, this.editor.changeset(id)) })),
    save: (request) => {
      this.save(requireDraft(request));
      this.server.publish({ draft: this.draft, author: String(request.author) });
      return {};
    },
    restart: (request) => {
      archiveDraft(this.histedit, requireDraft(request));
      this.save(this.editor.firstDraft);
      this.server.publish({ draft: this.draft, author: "", notice: {} });
      return {};
    },
    "catch-up": (request) =>
      this.whenFree(() => {
        const draft = requireDraft(request);
        this.editor.catchUp();
        const notice = this.takeOver(draft);
        this.server.publish({ stack: this.editor.stack, draft: this.draft, author: "", notice });
        return {};
      }),
    preview: (request) => this.whenFree(() => this.editor.preview(requireDraft(request))),
    apply: (request) => this.apply(requireDraft(request)),
    cancel: (request) => {
      const draft = asDraft(request) ?? this.draft;
      const savedTyping = !isSameDraft(draft, this.editor.firstDraft);
      if (savedTyping) archiveDraft(this.histedit, draft);
      this.histedit.repo.metadata.remove(DRAFT_FILE);
      if (savedTyping) this.histedit.ui.status("note: what you typed is saved in .hg/typed-text\n");
      return this.endUnchanged(savedTyping);
    },
  };

  private async answer(name: string, request: Request): Promise<Reply> {
    try {
      this.requireNotOver();
      if (!Object.hasOwn(this.handlers, name)) throw new HgError("input", `unknown call '${name}'`);
      return { body: await this.handlers[name as keyof Handlers](request) };
    } catch (error) {
      const message = reasonOf(error);
      if (isHgError(error))
        return {
          status: 409,
          refusal: { message, hint: error.hint, hasMoved: error instanceof RepositoryMoved },
        };
      // The page still has the plan, and can go on once the disk has room again.
      if (!(error instanceof Error && "syscall" in error))
        this.end({ name: "failed", reason: message }, error);
      return { status: 500, refusal: { message } };
    }
  }

  /** Takes up the plan that an earlier command has left. One that was applied is of use only after an abort. */
  private restore(): Notice {
    const saved = readDraft(this.histedit);
    if (!saved) return {};
    const ids = new Set(this.editor.stack.rows.map(({ id }) => id));
    const isSpent = saved.stage !== "editing" && !saved.rows.every(({ id }) => ids.has(id));
    const notice = this.takeOver(isSpent ? this.draft : saved);
    return { ...notice, wasRestored: !isSameDraft(this.draft, this.editor.firstDraft) };
  }

  private takeOver(earlier: Draft): Notice {
    const fitted = fitDraft(earlier, this.editor.firstDraft);
    const lost = earlier.rows.filter((row) => !fitted.rows.includes(row));
    if (lost.length > 0) archiveDraft(this.histedit, earlier);
    this.save(fitted);
    return { lostRows: lost.filter(({ edited }) => edited).length };
  }

  private save(draft: Draft): void {
    if (isSameDraft(draft, this.editor.firstDraft)) this.histedit.repo.metadata.remove(DRAFT_FILE);
    else writeDraft(this.histedit, draft, "editing");
    this.draft = draft;
  }

  private async apply(draft: Draft): Promise<{ outcome: string }> {
    if (this.isApplying) throw new HgError("state", "the plan is already being applied");
    this.isApplying = true;
    try {
      this.save(draft);
      // The locks are then taken again in the ordinary way, which listeners such as undo hear of.
      await this.whenFree(() => {});
      return this.carryOut(draft);
    } finally {
      this.isApplying = false;
      if (!this.isOver) this.enter({ name: "editing" });
    }
  }

  private carryOut(draft: Draft): { outcome: string } {
    const { histedit, editor } = this;
    const { repo, ui, config } = histedit;
    const onWait = (wait?: TerminalWait) =>
      this.enter(wait ? { name: "terminal", ...wait } : { name: "applying" });
    let hasBegun = false;
    const run = () => {
      const rules = editor.check(draft);
      hasBegun = true;
      if (!isSameDraft(draft, editor.firstDraft)) archiveDraft(histedit, draft);
      writeDraft(histedit, draft, "running");
      editor.apply(rules, draft);
      repo.metadata.remove(DRAFT_FILE);
    };
    this.enter({ name: "applying" });
    try {
      ui.reportingWaits(onWait, () => repo.withLock(run));
    } catch (error) {
      if (!hasBegun) throw error;
      return this.endWithError(error);
    }
    if (!editor.hasMoved) return this.endUnchanged(draft.rows.some(({ edited }) => edited));
    const canUndo = config.string("extensions", "undo")?.startsWith("!") === false;
    this.end({ name: "done", changesets: editor.currentChangesets(), canUndo });
    return { outcome: "History has been edited." };
  }

  private endUnchanged(savedTyping: boolean): { outcome: string } {
    this.histedit.ui.status("nothing was changed\n");
    this.end({ name: "unchanged", savedTyping });
    return { outcome: "Nothing was changed." };
  }

  private endWithError(error: unknown): { outcome: string } {
    const { metadata, workingCopy } = this.histedit.repo;
    const reason = reasonOf(error);
    if (!metadata.exists(STATE_FILE)) {
      this.end({ name: "failed", reason }, error);
      return { outcome: `The histedit has failed: ${reason}.` };
    }
    const unresolved = workingCopy.mergedFiles().flatMap(({ path, resolved }) => (resolved ? [] : path));
    this.end({ name: "stopped", reason, unresolved }, error);
    return {
      outcome: `The histedit has stopped: ${reason}. Run 'hg histedit --continue' or 'hg histedit --abort'.`,
    };
  }

  /** Runs `action` under the locks. While another command has them, the page is told, and can still cancel. */
  private async whenFree<Result>(action: () => Result): Promise<Result> {
    const results: Result[] = [];
    const run = () => {
      if (this.state.name === "locked" && !this.isApplying) this.enter({ name: "editing" });
      results.push(action());
    };
    while (!this.histedit.repo.tryWithLock(run)) {
      this.enter({ name: "locked", willApply: this.isApplying });
      await sleep(LOCK_POLL_MILLISECONDS);
      this.requireNotOver();
    }
    return results[0];
  }

  private requireNotOver(): void {
    if (this.isOver) throw new HgError("state", "the command has ended");
  }

  private enter(state: State): void {
    if (JSON.stringify(state) !== JSON.stringify(this.state)) this.server.publish({ state });
    this.state = state;
  }

  private end(state: State, error?: unknown): void {
    this.isOver = true;
    this.error = error;
    this.enter(state);
    this.onEnd();
  }

  private watched(count: number): void {
    clearTimeout(this.absence);
    if (count > 0 || this.isOver) return;
    this.absence = setTimeout(() => {
      const { ui } = this.histedit;
      try {
        ui.status(`the page was closed, and your plan is kept at ${this.link}\n(${HOW_TO_CANCEL})\n`);
        ui.flush();
      } catch (error) {
        this.end({ name: "failed", reason: reasonOf(error) }, error);
      }
    }, ABSENCE_MILLISECONDS);
  }
}

export async function editInBrowser(
  histedit: Histedit,
  root: Changeset,
  options: WebOptions,
): Promise<number> {
  // A repository that can never be locked is refused now, and not taken for a busy one.
  const session = histedit.repo.withLock(() => new Session(histedit, root, options));
  await session.run();
  return 0;
}
