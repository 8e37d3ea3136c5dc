// `.hg/histedit-draft` holds the page's plan from the first change on, as JSON:
// `{ "version": 1, "stage": "editing", "rows": […], "answers": {…} }`. `protocol.ts` describes rows and answers.
import { HgError, type Invocation, toText } from "amalgam-hg";
import { DRAFT_FILE } from "../plan/plan.ts";
import type { Answer, Draft, PlanRow } from "./protocol.ts";

/** `running` lasts while the histedit that it began is stopped, and `ended` follows. */
type Stage = "editing" | "running" | "ended";

type Unchecked<Shape> = Partial<Record<keyof Shape, unknown>> | null | undefined;

function isListOf(value: unknown, fits: (item: unknown) => boolean): boolean {
  return value === undefined || (Array.isArray(value) && value.every(fits));
}

function isRow(row: Unchecked<PlanRow>): row is PlanRow {
  return (
    typeof row?.id === "string" &&
    typeof row.verb === "string" &&
    typeof (row.edited ?? "") === "string" &&
    isListOf(row.part, Number.isInteger) &&
    isListOf(row.covers, (key) => typeof key === "string")
  );
}

function isAnswer(answer: Unchecked<Answer>): answer is Answer {
  const takes: unknown[] = ["local", "other", "both", "typed"];
  return takes.includes(answer?.take) && typeof (answer?.typed ?? "") === "string";
}

/** Undefined if the value is not a draft. */
export function asDraft(value: Unchecked<Draft>): Draft | undefined {
  const { rows, answers = {} } = value ?? {};
  if (!Array.isArray(rows) || !rows.every(isRow)) return undefined;
  if (typeof answers !== "object" || !answers || !Object.values(answers).every(isAnswer)) return undefined;
  return {
    rows: rows.map(({ id, verb, part, edited, covers }) => ({
      id,
      verb,
      part,
      edited: edited ?? undefined,
      covers,
    })),
    answers: { ...answers },
  };
}

export function requireDraft(value: Unchecked<Draft>): Draft {
  const draft = asDraft(value);
  if (!draft) throw new HgError("input", "the plan is malformed");
  return draft;
}

function formatDraft({ rows, answers }: Draft, stage: Stage = "editing"): string {
  return `${JSON.stringify({ version: 1, stage, rows, answers })}\n`;
}

export function writeDraft({ repo }: Invocation, draft: Draft, stage: Stage): void {
  repo.metadata.write(DRAFT_FILE, formatDraft(draft, stage));
}

/** A file that cannot be read, or is of a later version, is put among the typed texts. */
export function readDraft({ repo, ui }: Invocation): (Draft & { readonly stage: Stage }) | undefined {
  const contents = repo.metadata.read(DRAFT_FILE);
  if (!contents) return undefined;
  try {
    const saved = JSON.parse(toText(contents));
    const draft = saved?.version === 1 ? asDraft(saved) : undefined;
    if (draft) return { ...draft, stage: saved.stage };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  ui.keepTyped(toText(contents), { action: DRAFT_FILE, isSafe: () => true });
  repo.metadata.remove(DRAFT_FILE);
  ui.warn(`warning: .hg/${DRAFT_FILE} cannot be read, and was moved to .hg/typed-text\n`);
  return undefined;
}

/** Puts each message, and the draft as a whole, among the typed texts. */
export function archiveDraft({ ui }: Invocation, draft: Draft): void {
  for (const { edited } of draft.rows) if (edited) ui.keepTyped(edited, { action: "commit" });
  ui.keepTyped(formatDraft(draft), { action: DRAFT_FILE, isSafe: () => true });
}

export function isSameDraft(left: Draft, right: Draft): boolean {
  return formatDraft(requireDraft(left)) === formatDraft(requireDraft(right));
}

/** The draft for other changesets: it keeps its order, and each new one goes before or after all that it has. */
export function fitDraft(draft: Draft, first: Draft): Draft {
  const [had, has] = [draft, first].map(({ rows }) => new Set(rows.map(({ id }) => id)));
  const start = first.rows.findIndex(({ id }) => had.has(id));
  if (start < 0) return first;
  return {
    rows: [
      ...first.rows.slice(0, start),
      ...draft.rows.filter(({ id }) => has.has(id)),
      ...first.rows.slice(start).filter(({ id }) => !had.has(id)),
    ],
    answers: draft.answers,
  };
}
