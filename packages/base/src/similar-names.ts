// "Did you mean" for mistyped names.
import { sortedText } from "./bytes.ts";

/** How many characters two words share: their longest common run, then the same on either side of it. */
function sharedLength(left: string, right: string): number {
  for (let length = Math.min(left.length, right.length); length > 0; length--) {
    for (let start = 0; start + length <= left.length; start++) {
      const found = right.indexOf(left.slice(start, start + length));
      if (found < 0) continue;
      const before = sharedLength(left.slice(0, start), right.slice(0, found));
      return before + length + sharedLength(left.slice(start + length), right.slice(found + length));
    }
  }
  return 0;
}

/** The known names that are close to the typed one, sorted. */
export function similarNames(typed: string, known: Iterable<string>): string[] {
  const isClose = (name: string) => {
    const needed = 0.3 * (typed.length + name.length);
    return name.length > needed && sharedLength(typed, name) > needed;
  };
  return sortedText(new Set([...known].filter(isClose)));
}

/** The hint that offers them, if there are any. */
export function suggestionOf(names: readonly string[]): string | undefined {
  if (names.length === 0) return undefined;
  return `did you mean ${names.length === 1 ? names[0] : `one of ${names.join(", ")}`}?`;
}
