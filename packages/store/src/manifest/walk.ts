import { toBytes, toText } from "@amalgam/base/bytes";
import type { Matcher } from "@amalgam/match/matcher";
import { ancestorsOf, parentOf } from "@amalgam/match/paths";
import { lineEnd, lowerBound, pathEnd } from "./lines.ts";
import type { Manifest } from "./manifest.ts";

/** The sorted paths that a matcher chooses. A folder in which it chooses nothing is passed in one step. */
export function pathsChosenBy({ text }: Manifest, matcher: Matcher): string[] {
  const paths: string[] = [];
  let entered = "";
  for (let start = 0; start < text.length; ) {
    const separator = pathEnd(text, start);
    const path = toText(text, start, separator);
    const folder = parentOf(path);
    const closed =
      folder === entered ? undefined : ancestorsOf(path).findLast((each) => !matcher.visitDirectory(each));
    if (closed === undefined) {
      entered = folder;
      if (matcher.matches(path)) paths.push(path);
      start = lineEnd(text, separator);
    } else {
      // "0" is the byte after "/".
      start = lowerBound(text, toBytes(`${closed}0`), start);
    }
  }
  return paths;
}
