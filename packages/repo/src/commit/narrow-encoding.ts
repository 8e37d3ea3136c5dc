// An editor is given a message in the user's encoding, which shows a character that it lacks as `?`.
import type { Encoding } from "@amalgam/base/encoding";
import { HgError } from "@amalgam/base/errors";

const LINES = /[^\r\n]+/g;
const WORDS = /\S+/g;

/** The pieces of `stored` that look alike to the user, in order, by how they look. Only where one is damaged. */
function lookalikes(encoding: Encoding, stored: string, piece: RegExp): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const original of stored.match(piece) ?? []) {
    const shown = encoding.fromLocal(encoding.toLocal(original));
    if (shown.includes("?")) found.set(shown, [...(found.get(shown) ?? []), original]);
  }
  return new Map([...found].filter(([shown, originals]) => originals.some((each) => each !== shown)));
}

/** Puts back the pieces that can be told apart: by their look, or by their order if all are still there. */
function restorePieces(edited: string, known: ReadonlyMap<string, string[]>, piece: RegExp): string {
  const present = edited.match(piece) ?? [];
  const queues = new Map<string, string[]>();
  for (const [shown, originals] of known) {
    const count = present.filter((each) => each === shown).length;
    if (count === originals.length) queues.set(shown, [...originals]);
    else if (new Set(originals).size === 1) queues.set(shown, Array(count).fill(originals[0]));
  }
  return edited.replace(piece, (shown) => queues.get(shown)?.shift() ?? shown);
}

/** An edited message with the characters of `original` that the editor could not be shown. Both are stored text. */
export function restoreUnshown(encoding: Encoding, original: string, edited: string): string {
  if (!edited.includes("?") || encoding.isUtf8) return edited;
  const words = lookalikes(encoding, original, WORDS);
  if (words.size === 0) return edited;
  const byLine = restorePieces(edited, lookalikes(encoding, original, LINES), LINES);
  const restored = restorePieces(byLine, words, WORDS);
  const isDamaged = (word: string) =>
    !original.includes(word) && [...words.keys()].some((shown) => word.includes(shown));
  if (!restored.match(WORDS)?.some(isDamaged)) return restored;
  throw new HgError(
    "input",
    `the message has characters that ${encoding.name} lacks, which would become '?'`,
    {
      hint: "edit it with --encoding UTF-8",
    },
  );
}
