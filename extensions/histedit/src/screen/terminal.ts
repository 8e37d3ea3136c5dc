// Connects the full-screen plan editor to the terminal.
import { type FullScreen, HgError, isHgError, platform, type RawTerminal, toText } from "amalgam-hg";
import { changesetOf, summaryOf } from "../plan/changesets.ts";
import { checkRules } from "../plan/check-rules.ts";
import type { Histedit } from "../plan/plan.ts";
import type { Rule } from "../plan/state.ts";
import { pageSize, screenLines } from "./draw.ts";
import { press, type Row, rulesOf, type Screen } from "./model.ts";

const DETAILS_TEMPLATE = `changeset: {rev}:{node|short} {bookmarks}
user:      {user}
date:      {date|isodate}
summary:   {desc|firstline}
files:     {files}`;

class PlanEditor {
  private readonly screen: Screen;
  private readonly patches = new Map<string, string[]>();

  constructor(
    private readonly histedit: Histedit,
    private readonly original: readonly Rule[],
  ) {
    const rows = original.map((rule, origin): Row => {
      const changeset = changesetOf(histedit.repo, rule.id);
      return { ...rule, origin, summary: summaryOf(histedit, changeset), files: changeset.files };
    });
    const newestFirst = histedit.config.boolean("histedit", "later-commits-first");
    if (newestFirst) rows.reverse();
    this.screen = { rows, newestFirst, cursor: 0, grabbed: false, showsPatch: false, patchOffset: 0 };
  }

  paint(display: FullScreen, { columns, rows }: RawTerminal): void {
    const details = this.histedit.repo.render(DETAILS_TEMPLATE, this.current()).split("\n");
    const view = { height: rows, details, patch: this.visiblePatch() };
    display.draw(screenLines(this.screen, view), { columns, rows });
  }

  /** Gives the rules to run, null to quit, or undefined to go on editing. */
  handle(key: string, terminal: RawTerminal): Rule[] | null | undefined {
    const outcome = press(this.screen, key, {
      verbs: this.histedit.verbs.all.map((verb) => verb.name).filter((name) => name !== "base"),
      pageSize: pageSize(this.screen, terminal.rows),
      patchLength: this.visiblePatch().length,
    });
    if (outcome !== "run") return outcome && null;
    try {
      return checkRules(this.histedit, rulesOf(this.screen), this.original);
    } catch (error) {
      if (!isHgError(error, "parse")) throw error;
      this.screen.complaint = error.message;
      return undefined;
    }
  }

  private current() {
    return changesetOf(this.histedit.repo, this.screen.rows[this.screen.cursor].id);
  }

  private visiblePatch(): string[] {
    if (!this.screen.showsPatch) return [];
    const { repo, ui } = this.histedit;
    const changeset = this.current();
    const print = () => repo.print([changeset], { template: "{rev}:{node|short} {desc}\n\n", patch: true });
    const patch =
      this.patches.get(changeset.id) ??
      toText(ui.capture(print))
        .replace(/\x1b\[[\d;]*m/g, "")
        .split("\n");
    this.patches.set(changeset.id, patch);
    return patch;
  }
}

/** Lets the user arrange the rules. Gives them checked, or undefined if the user quits. */
export async function editOnScreen(histedit: Histedit, rules: readonly Rule[]): Promise<Rule[] | undefined> {
  const editor = new PlanEditor(histedit, rules);
  const terminal: RawTerminal | undefined = platform.user.openTerminal(
    () => terminal && editor.paint(display, terminal),
  );
  if (!terminal) {
    throw new HgError("input", "the full-screen interface needs a terminal", {
      hint: "use --commands, or set ui.interface.histedit = text",
    });
  }
  const display = histedit.ui.openScreen();
  try {
    editor.paint(display, terminal);
    for await (const key of terminal.keys()) {
      const chosen = editor.handle(key, terminal);
      if (chosen !== undefined) return chosen ?? undefined;
      editor.paint(display, terminal);
    }
    return undefined;
  } finally {
    display.close();
    terminal.close();
  }
}
