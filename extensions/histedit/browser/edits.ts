// What the user can do to a draft. Each gives a new one, and none drops anything that was typed.
import type { Answer, Draft, PlanRow } from "../src/web/protocol.ts";
import { foldsOf, groupsOf, joinsAbove, keyOf, type OriginalMessage } from "../src/web/rows.ts";

function replacing(draft: Draft, index: number, ...rows: PlanRow[]): Draft {
  return { ...draft, rows: draft.rows.toSpliced(index, 1, ...rows) };
}

export function moved(draft: Draft, from: number, to: number): Draft {
  return { ...draft, rows: draft.rows.toSpliced(from, 1).toSpliced(to, 0, draft.rows[from]) };
}

export function withVerb(draft: Draft, index: number, verb: string): Draft {
  return replacing(draft, index, { ...draft.rows[index], verb });
}

/** The box showed the messages of the folds too, so what it holds now stands for them. */
export function withMessage(draft: Draft, index: number, edited: string): Draft {
  const leader = draft.rows[index];
  const group = groupsOf(draft.rows).find((each) => each.leader === leader);
  const covers = group ? foldsOf(group).map(keyOf) : [];
  const rows = draft.rows.map((row) =>
    row === leader
      ? { ...row, edited, covers }
      : { ...row, covers: row.covers?.filter((key) => key !== keyOf(leader)) },
  );
  return { ...draft, rows };
}

/** Moves the chosen ones of a row's changes into a new row before it. */
export function split(
  draft: Draft,
  index: number,
  changes: readonly number[],
  chosen: ReadonlySet<number>,
): Draft {
  const row = draft.rows[index];
  const verb = joinsAbove(row) || row.verb === "drop" ? row.verb : "pick";
  return replacing(
    draft,
    index,
    { id: row.id, verb, part: changes.filter((change) => chosen.has(change)) },
    { ...row, part: changes.filter((change) => !chosen.has(change)) },
  );
}

/** Puts all the pieces of a changeset together again, in the place of one of them. */
export function rejoined(draft: Draft, index: number, original: OriginalMessage): Draft {
  const kept = draft.rows[index];
  const pieces = draft.rows.filter(({ id }) => id === kept.id);
  const messages = new Set(pieces.map(({ id, edited }) => edited ?? original(id)));
  const edited = pieces.some((piece) => piece.edited !== undefined) ? [...messages].join("\n\n") : undefined;
  const whole = { id: kept.id, verb: kept.verb, edited, covers: pieces.flatMap(({ covers = [] }) => covers) };
  return {
    ...draft,
    rows: draft.rows.flatMap((row) => (row === kept ? whole : row.id === kept.id ? [] : row)),
  };
}

export function withAnswer(draft: Draft, key: string, answer: Answer): Draft {
  return { ...draft, answers: { ...draft.answers, [key]: { ...draft.answers[key], ...answer } } };
}
