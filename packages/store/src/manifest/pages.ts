// A manifest's text as pages of whole lines. A changed manifest shares all but a few pages with the one that it
// came from, so making it and comparing the two cost by the change, and not by the number of files.
import { EMPTY_BYTES } from "@amalgam/base/bytes";
import type { DeltaHunk } from "@amalgam/text/delta";
import { comparePath } from "./lines.ts";

/** None is empty. */
export type Pages = readonly Buffer[];

const PAGE_SIZE = 8192;
const LINE_FEED = 0x0a;

/** Nothing is copied. */
export function splitIntoPages(text: Buffer, pages: Buffer[] = []): Pages {
  for (let start = 0; start < text.length; ) {
    const isLast = text.length - start < 2 * PAGE_SIZE;
    const end = (!isLast && text.indexOf(LINE_FEED, start + PAGE_SIZE) + 1) || text.length;
    pages.push(text.subarray(start, end));
    start = end;
  }
  return pages;
}

export function joinPages(pages: Pages): Buffer {
  return pages.length === 1 ? pages[0] : Buffer.concat(pages);
}

/** The index of the last page that does not start above the path, or 0. */
export function pageFor(pages: Pages, path: Uint8Array): number {
  let low = 0;
  for (let high = pages.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (comparePath(pages[middle], 0, path) <= 0) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Applies hunks that fit the text. Undefined if one of them would leave a page with an unfinished line. */
export function patchPages(pages: Pages, hunks: readonly DeltaHunk[]): Pages | undefined {
  const patched: Buffer[] = [];
  let next = 0;
  let kept = 0;
  for (let index = 0, pageStart = 0; index < Math.max(pages.length, 1); index++) {
    const page = pages[index] ?? EMPTY_BYTES;
    const pageEnd = pageStart + page.length;
    const limit = index < pages.length - 1 ? pageEnd : Number.POSITIVE_INFINITY;
    const parts: Buffer[] = [];
    for (; next < hunks.length && hunks[next].start < limit; next++) {
      parts.push(page.subarray(kept - pageStart, hunks[next].start - pageStart), hunks[next].bytes);
      kept = hunks[next].end;
    }
    if (parts.length > 0 || kept > pageStart) {
      const text = Buffer.concat([...parts, page.subarray(kept - pageStart)]);
      if (text.length > 0 && text[text.length - 1] !== LINE_FEED) return undefined;
      splitIntoPages(text, patched);
    } else if (page.length > 0) patched.push(page);
    kept = Math.max(kept, pageEnd);
    pageStart = pageEnd;
  }
  return patched;
}

/** The stretches of both texts between the pages that they share. Undefined if they share none. */
export function unsharedStretches(left: Pages, right: Pages): [left: Buffer, right: Buffer][] | undefined {
  const inRight = new Map(right.map((page, index) => [page, index]));
  const stretches: [Buffer, Buffer][] = [];
  let leftDone = 0;
  let rightDone = 0;
  for (let index = 0; index <= left.length; index++) {
    const twin = index < left.length ? inRight.get(left[index]) : right.length;
    if (twin === undefined) continue;
    if (index === left.length && leftDone === 0) return undefined;
    if (index > leftDone || twin > rightDone) {
      stretches.push([joinPages(left.slice(leftDone, index)), joinPages(right.slice(rightDone, twin))]);
    }
    leftDone = index + 1;
    rightDone = twin + 1;
  }
  return stretches;
}
