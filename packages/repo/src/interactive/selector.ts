// The full-screen selector: what happens between its opening and the user's confirmation.
import { HgError, isHgError } from "@amalgam/base/errors";
import { PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";
import type { Ui } from "@amalgam/base/ui";
import type { FileDiff } from "@amalgam/text/patch/file-diff";
import type { ChosenFile, Operation } from "./prompts.ts";
import { type FileItem, fileItem, hunkItem, isAllOrNothing, takenFiles } from "./selection.ts";
import { Cursor } from "./selector-cursor.ts";
import type { Display } from "./selector-display.ts";
import { patchToEdit, readEditedPatch } from "./selector-patches.ts";
import { HELP, SelectorView } from "./selector-view.ts";

/** The message of the changeset to come, in stored form. */
export interface MessageDraft {
  readonly initial: string;
  /** Set once the user has changed it. */
  typed?: string;
}

export interface SelectorOptions {
  readonly operation: Operation;
  /** Absent if the command has no use for one. */
  readonly message?: MessageDraft;
  applies(chosen: ChosenFile): boolean;
}

class Selector {
  private readonly cursor: Cursor;
  private readonly view: SelectorView;
  private notice: string | undefined;
  private pattern: PythonRegex | undefined;
  /** Edits that were refused, by the patch that they began as, so that the user can go on with them. */
  private readonly refusedEdits = new Map<string, string>();

  constructor(
    private readonly ui: Ui,
    private readonly display: Display,
    private readonly files: readonly FileItem[],
    private readonly options: SelectorOptions,
  ) {
    this.cursor = new Cursor(files);
    this.view = new SelectorView(this.cursor, options.operation, ui.encoding);
  }

  run(): ChosenFile[] {
    for (;;) {
      const key = this.ask(this.notice);
      this.notice = undefined;
      if (key === "q") throw new HgError("canceled", "user quit");
      try {
        const chosen = this.press(key);
        if (chosen) return chosen;
      } catch (error) {
        // The choice so far is work too, so a failed editor or a bad patch does not end it.
        if (!isHgError(error) && !(error instanceof RegexSyntaxError)) throw error;
        this.notice = error.message;
      }
    }
  }

  private ask(notice: string | undefined): string {
    return this.display.ask((size) => this.view.lines(size, notice));
  }

  private press(key: string): ChosenFile[] | undefined {
    if (key === "c") return this.confirm();
    if (key === "r" || key === "R") return this.review();
    if (key === "e") this.editHunk();
    else if (key === "m") this.editMessage();
    else if (key === "?") this.showHelp();
    else if (key === "/") this.search();
    else if (key === "n" || key === "N") this.find(key === "n" ? 1 : -1);
    else if (key === "\f") this.view.scrollCursorToTop();
    else this.cursor.press(key);
    return undefined;
  }

  private requireApplying(files: readonly ChosenFile[]): void {
    const failing = files.find((file) => !isAllOrNothing(file.diff) && !this.options.applies(file));
    if (failing) throw new HgError("input", `the edited patch does not apply to ${failing.diff.path}`);
  }

  private confirm(): ChosenFile[] {
    const { operation } = this.options;
    // An edit may have changed lines that a neighbouring hunk needs.
    const edited = this.files.filter(({ isEdited }) => isEdited);
    this.requireApplying(takenFiles(edited, operation));
    return takenFiles(this.files, operation);
  }

  private review(): ChosenFile[] | undefined {
    const question = "Edit what is selected as one patch, and then confirm it? [yn]";
    if (!this.display.isScripted && this.ask(question).toLowerCase() !== "y") return undefined;
    const taken = takenFiles(this.files, this.options.operation);
    if (taken.length === 0) return taken;
    const edited = this.editPatch(taken);
    return edited.length > 0 ? edited : undefined;
  }

  private editPatch(files: readonly ChosenFile[]): ChosenFile[] {
    const original = patchToEdit(files, this.options.operation);
    this.display.release();
    const text = this.ui.edit(this.refusedEdits.get(original) ?? original, { action: "diff" });
    this.refusedEdits.set(original, text);
    const diffs = files.map(({ diff }) => diff);
    const edited = readEditedPatch(text, diffs);
    this.requireApplying(edited);
    this.refusedEdits.delete(original);
    return edited;
  }

  private editHunk(): void {
    const { item } = this.cursor;
    if (item.kind === "file") throw new HgError("input", "only a hunk can be edited: unfold the file first");
    const old = item.kind === "line" ? item.parent : item;
    const file = old.parent;
    if (isAllOrNothing(file.diff)) throw new HgError("input", `${file.diff.path} can only be taken whole`);
    const hunks = this.editPatch([{ diff: file.diff, hunks: [old.hunk] }])[0]?.hunks ?? [];
    if (hunks.length === 0 || (hunks.length === 1 && hunks[0].lines.join("") === old.hunk.lines.join("")))
      return;
    const items = hunks.map((hunk) => hunkItem(file, hunk));
    file.children.splice(file.children.indexOf(old), 1, ...items);
    file.isEdited = file.isTaken = true;
    this.cursor.item = items[0];
  }

  private editMessage(): void {
    const { message } = this.options;
    const { encoding } = this.ui;
    if (!message) throw new HgError("input", "this command takes no message");
    const stored = message.typed ?? message.initial;
    const offered = encoding.toLocal(stored);
    if (offered.split("?").length !== stored.split("?").length)
      throw new HgError("input", "the message has characters that your encoding lacks");
    this.display.release();
    const edited = this.ui.edit(offered, { action: "commit" });
    if (edited !== offered) message.typed = encoding.fromLocal(edited);
  }

  private showHelp(): void {
    for (let first = 0, shown = 0; first < HELP.length; first += shown) {
      this.display.ask(({ rows }) => {
        shown = Math.max(1, rows - 1);
        const title = `Press any key ${first + shown < HELP.length ? "for more" : "to go back"}`;
        return [[title, "7"], ...HELP.slice(first).map((text) => [text] as const)];
      });
    }
  }

  private search(): void {
    const typed: string[] = [];
    for (let key = this.ask("/"); key !== "enter"; key = this.ask(`/${typed.join("")}`)) {
      if (key === "escape") return;
      if (key === "backspace") typed.pop();
      else if (/^\P{Cc}$/u.test(key)) typed.push(key);
    }
    if (typed.length > 0) this.pattern = new PythonRegex(typed.join(""));
    this.find(1);
  }

  private find(direction: 1 | -1): void {
    if (!this.pattern) this.notice = "press / to search";
    else if (!this.cursor.find(this.pattern, direction)) this.notice = "pattern not found";
  }
}

/** Lets the user choose among git diffs, of which there is at least one. Files of which nothing was taken are left out. */
export function selectOnScreen(
  ui: Ui,
  display: Display,
  diffs: readonly FileDiff[],
  options: SelectorOptions,
): ChosenFile[] {
  try {
    return new Selector(ui, display, diffs.map(fileItem), options).run();
  } finally {
    display.release();
  }
}
