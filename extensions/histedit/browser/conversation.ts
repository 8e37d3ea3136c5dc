// All that the page knows: the command's news, the user's draft, and what the draft would give.
import type { ChangedFile, DescribedRow, Draft, News, Preview, Refusal, State } from "../src/web/protocol.ts";
import { isReworded, problemsOf } from "../src/web/rows.ts";
import { Connection, Refused, refusalOf } from "./connection.ts";

const PREVIEW_DELAY = 120;
/** What refuses a plan is put right in the terminal, so the page asks again. */
const RETRY_DELAY = 2_500;
/** Most hooks are over sooner, and need nobody. */
const PROGRAM_PATIENCE = 600;
const ENDINGS: readonly State["name"][] = ["done", "unchanged", "stopped", "failed"];

/** The command's states, and those in which the page does not hear from it. */
export type PageState = State | { readonly name: "opening" | "lost" } | { readonly name: "refused" };

/** Runs a job now, or once more after the run that is under way. */
function oneAtATime(job: () => Promise<void>): () => Promise<void> {
  let [isRunning, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      await job();
    }
    isRunning = false;
  };
}

export class Conversation {
  state: PageState = { name: "opening" };
  stack: News["stack"] = { root: "", rows: [], verbs: [] };
  notice: News["notice"] = {};
  draft: Draft = { rows: [], answers: {} };
  /** The last one. While `isChecking` it is of an earlier draft. */
  preview: Preview | undefined;
  isChecking = true;
  refusal: Refusal | undefined;
  /** Why the draft is not on the disk. */
  saveFailure: Refusal | undefined;
  /** By hash, once they have been asked for. */
  readonly changes = new Map<string, { files?: readonly ChangedFile[]; refusal?: Refusal }>();

  private readonly connection = new Connection();
  private readonly author = crypto.randomUUID();
  private described = new Map<string, DescribedRow>();
  private saved = this.draft;
  private checked = "";
  private isSending = false;
  private previewTimer: number | undefined;
  private stateTimer: number | undefined;

  constructor(private readonly show: () => void) {}

  get isEditable(): boolean {
    const { state } = this;
    return !this.isSending && (state.name === "editing" || (state.name === "locked" && !state.willApply));
  }

  get hasEnded(): boolean {
    return ENDINGS.some((name) => name === this.state.name);
  }

  get hasUnsavedWork(): boolean {
    return this.draft !== this.saved && !this.hasEnded;
  }

  get problems(): Map<string, string> {
    return problemsOf(this.draft.rows, this.originalMessage);
  }

  readonly originalMessage = (id: string): string => this.described.get(id)?.message ?? "";

  describe(id: string): DescribedRow | undefined {
    return this.described.get(id);
  }

  async start(): Promise<void> {
    try {
      await this.connection.open();
      const watch = () => this.connection.watch((news) => this.hear(news));
      // A connection may break while the machine sleeps.
      await watch().catch(watch);
    } catch (error) {
      if (error instanceof Refused) this.state = { name: "refused" };
    }
    clearTimeout(this.stateTimer);
    if (!this.hasEnded && this.state.name !== "refused") this.state = { name: "lost" };
    this.show();
  }

  edit(draft: Draft): void {
    if (!this.isEditable) return;
    this.draft = draft;
    this.save();
    this.noteNewDraft();
    this.show();
  }

  /** For when the repository may have changed. */
  recheck(delay = 0): void {
    clearTimeout(this.previewTimer);
    this.previewTimer = setTimeout(this.check, delay);
  }

  async loadChanges(id: string): Promise<void> {
    if (this.changes.has(id) && !this.changes.get(id)?.refusal) return;
    this.changes.set(id, {});
    this.changes.set(
      id,
      await this.connection.call("changes", { id }).catch((error) => ({ refusal: refusalOf(error) })),
    );
    this.show();
  }

  /** What comes of it arrives as news, unless it is refused. */
  async send(name: "apply" | "cancel" | "restart" | "catch-up"): Promise<void> {
    this.isSending = true;
    this.show();
    try {
      await this.connection.call(name, this.draft);
    } catch (error) {
      const refusal = refusalOf(error);
      this.refusal = name === "catch-up" ? { ...refusal, hasMoved: true } : refusal;
      if (name === "apply") this.recheck(RETRY_DELAY);
    }
    this.isSending = false;
    this.show();
  }

  dismissNotice(): void {
    this.notice = {};
    this.show();
  }

  private hear({ state, stack, draft, author, notice }: Partial<News>): void {
    if (author === this.author && !state) return;
    const isFirst = this.state.name === "opening";
    if (state) this.enter(state);
    if (notice) this.notice = notice;
    if (stack) {
      this.stack = stack;
      this.described = new Map(stack.rows.map((row) => [row.id, row]));
      [this.checked, this.refusal] = ["", undefined];
    }
    // A reconnection brings everything again, and must not undo what has been typed meanwhile.
    const isStale = state && stack && !isFirst && this.hasUnsavedWork;
    if (draft && author !== this.author && !isStale) [this.draft, this.saved] = [draft, draft];
    if (isStale) this.save();
    this.noteNewDraft();
    this.show();
  }

  private enter(state: State): void {
    clearTimeout(this.stateTimer);
    const isProgram = state.name === "terminal" && state.kind === "program";
    this.state = isProgram ? { name: "applying" } : state;
    if (!isProgram) return;
    this.stateTimer = setTimeout(() => {
      this.state = state;
      this.show();
    }, PROGRAM_PATIENCE);
  }

  /** What a preview depends on. The wording of a message is no part of it. */
  private outline(): string {
    const rows = this.draft.rows.map((row) => [
      row.id,
      row.verb,
      row.part,
      isReworded(row, this.originalMessage),
    ]);
    return JSON.stringify([rows, this.draft.answers, this.problems.size]);
  }

  private noteNewDraft(): void {
    this.isChecking = this.outline() !== this.checked;
    if (this.isChecking) this.recheck(this.preview ? PREVIEW_DELAY : 0);
  }

  private readonly save = oneAtATime(async () => {
    const { draft, author } = this;
    try {
      await this.connection.call("save", { ...draft, author });
      if (this.draft === draft) this.saved = draft;
      if (!this.saveFailure) return;
      this.saveFailure = undefined;
    } catch (error) {
      this.saveFailure = refusalOf(error);
    }
    this.show();
  });

  private readonly check = oneAtATime(async () => {
    if (this.state.name !== "editing" && this.state.name !== "locked") return;
    const outline = this.outline();
    const asked = this.problems.size > 0 ? undefined : this.connection.call("preview", this.draft);
    const result = await asked?.catch(refusalOf);
    if (outline !== this.outline()) return;
    const isRefused = result && "message" in result;
    [this.preview, this.refusal] = isRefused ? [undefined, result] : [result, undefined];
    [this.checked, this.isChecking] = [outline, false];
    if (isRefused && !result.hasMoved && !document.hidden) this.recheck(RETRY_DELAY);
    this.show();
  });
}
