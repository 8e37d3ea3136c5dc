// Asks, file by file and hunk by hunk, which changes to take.
import { HgError, isHgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import type { FileDiff } from "@amalgam/text/patch/file-diff";
import { countMarked, formatHunk, type Hunk } from "@amalgam/text/patch/hunk";
import { readEditedHunks, splitHunk } from "@amalgam/text/patch/split";
import { printDiffText } from "../diff/print.ts";

/** The verb of the questions. */
export type Operation = "record" | "apply" | "discard" | "keep";

export interface ChosenFile {
  readonly diff: FileDiff;
  readonly hunks: readonly Hunk[];
}

export interface PromptOptions {
  readonly operation: Operation;
  /** Whether the user named this path, and so need not be asked whether to look at it. */
  isNamed(path: string): boolean;
}

const ANSWERS = ["y", "n", "e", "s", "f", "d", "a", "q", "?"] as const;

const EDITING_GUIDE = `# ---
# To keep a line that is marked '-', change its mark to a space.
# To leave out a line that is marked '+', delete it.
# Lines that start with # are ignored.
#
# The edited hunk is taken as soon as you close the editor. If it does
# not apply, it is saved in a .rej file. Delete all of its lines to
# leave it out.
`;

function explainAnswers(operation: Operation): string {
  const doing = { record: "recording", apply: "applying", discard: "discarding", keep: "keeping" }[operation];
  return `y - yes, ${operation} this change
n - no, skip this change
e - edit this change manually
s - skip remaining changes to this file
f - ${operation} remaining changes to this file
d - done, skip remaining changes and files
a - ${operation} all changes to all remaining files
q - quit, ${doing} no changes
? - ? (display help)
`;
}

export function describeFile(diff: FileDiff, hunks: readonly Hunk[]): string {
  const header = diff.header.filter((line) => !/^(index|---|\+\+\+) /.test(line)).join("\n");
  const isModified = diff.before && diff.after;
  if (diff.binary) {
    return `${header}\n${isModified ? "this modifies a binary file (all or nothing)" : "this is a binary file"}\n`;
  }
  if (!isModified || hunks.length === 0) return `${header}\n`;
  const size = ({ lines }: Hunk) => Math.max(countMarked(lines, "+"), countMarked(lines, "-"));
  return `${header}\n${hunks.length} hunks, ${hunks.reduce((total, hunk) => total + size(hunk), 0)} lines changed\n`;
}

/** Whether the file changes even if none of its hunks is taken. */
export function changesWithoutHunks({ before, after, origin, binary, hunks }: FileDiff): boolean {
  if (origin || binary || !after) return true;
  return before ? before.flag !== after.flag : hunks.length === 0;
}

class Interview {
  /** Answers that stand for the rest of this file, and for all remaining files. */
  private fileAnswer: boolean | undefined;
  private finalAnswer: boolean | undefined;
  private hunksSeen = 0;

  constructor(
    private readonly ui: Ui,
    private readonly options: PromptOptions,
    private readonly hunkTotal: number,
  ) {}

  chooseFrom(diff: FileDiff, offered: readonly Hunk[]): ChosenFile | undefined {
    const firstNumber = this.hunksSeen + 1;
    this.hunksSeen += offered.length;
    this.fileAnswer = undefined;
    if (this.finalAnswer === undefined) printDiffText(this.ui, describeFile(diff, offered));
    if (!this.wantsFile(diff)) return undefined;
    if (diff.binary || !diff.after) return { diff, hunks: offered };

    const hunks = offered.flatMap((hunk, index) => this.chooseHunk(diff, hunk, firstNumber + index));
    return hunks.length > 0 || changesWithoutHunks(diff) ? { diff, hunks } : undefined;
  }

  private wantsFile(diff: FileDiff): boolean {
    const paths = [...new Set([diff.before?.path ?? diff.path, diff.path])];
    if (paths.every(this.options.isNamed)) return this.finalAnswer ?? true;
    for (;;) {
      const answer = this.ask(`examine changes to ${paths.map((path) => `'${path}'`).join(" and ")}?`);
      if (answer !== "edit") return answer;
      this.ui.write("cannot edit patch for whole file\n");
    }
  }

  private chooseHunk(diff: FileDiff, hunk: Hunk, number: number): Hunk[] {
    if (this.fileAnswer === undefined && this.finalAnswer === undefined)
      printDiffText(this.ui, formatHunk(hunk));
    const which = this.hunkTotal === 1 ? "this change" : `change ${number}/${this.hunkTotal}`;
    for (;;) {
      const answer = this.ask(`${this.options.operation} ${which} to '${diff.path}'?`);
      if (answer !== "edit") return answer ? [hunk] : [];
      const edited = this.edit(`${diff.header.join("\n")}\n${formatHunk(hunk)}${EDITING_GUIDE}`);
      if (edited !== undefined) return readEditedHunks(edited);
    }
  }

  private edit(text: string): string | undefined {
    try {
      return this.ui.edit(text, { action: "diff", isSafe: () => true });
    } catch (error) {
      const status = isHgError(error) && /exited with status (\d+)/.exec(error.message);
      if (!status) throw error;
      this.ui.warn(`editor exited with exit code ${status[1]}\n`);
      return undefined;
    }
  }

  private ask(question: string): boolean | "edit" {
    const standing = this.finalAnswer ?? this.fileAnswer;
    if (standing !== undefined) return standing;
    for (;;) {
      const answer = this.ui.choose(`${question}\n(enter ? for help) [Ynesfdaq?]`, ANSWERS, "y");
      this.ui.write("\n");
      if (answer === "q") throw new HgError("canceled", "user quit");
      if (answer === "e") return "edit";
      if (answer === "s" || answer === "f") this.fileAnswer = answer === "f";
      if (answer === "d" || answer === "a") this.finalAnswer = answer === "a";
      if (answer !== "?") return answer === "y" || answer === "f" || answer === "a";
      this.ui.write(explainAnswers(this.options.operation));
    }
  }
}

/** Lets the user choose among git diffs. Files of which nothing was taken are left out. */
export function chooseHunks(ui: Ui, diffs: Iterable<FileDiff>, options: PromptOptions): ChosenFile[] {
  const files = Array.from(diffs, (diff) => ({ diff, offered: diff.hunks.flatMap(splitHunk) }));
  const hunkTotal = files.reduce((total, { offered }) => total + offered.length, 0);
  const interview = new Interview(ui, options, hunkTotal);
  return files.flatMap(({ diff, offered }) => interview.chooseFrom(diff, offered) ?? []);
}
