import { isHgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV, shortId } from "@amalgam/base/node-id";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Ui } from "@amalgam/base/ui";
import type { Revlog } from "../revlog/revlog.ts";
import type { Store } from "../store.ts";
import type { SeenIds } from "./seen-ids.ts";

/** A changeset's number, or undefined where it is unknown which one is affected. */
export type Link = number | undefined;

export function describeFailure(error: unknown): string {
  if (isHgError(error)) return error.message;
  if (isSystemError(error)) return `${reasonOf(error)}: '${error.path}'`;
  throw error;
}

/** Reports and counts problems, and makes the checks that are the same for every revlog. */
export class Findings {
  errors = 0;
  warnings = 0;
  firstDamaged: Link;
  fncacheIsIncomplete = false;
  readonly hasChangesets: boolean;
  readonly hasManifests: boolean;

  constructor(
    readonly store: Store,
    readonly ui: Ui,
  ) {
    this.hasChangesets = store.changelog.length > 0;
    this.hasManifests = store.manifests.revlog.length > 0;
  }

  warning(message: string): void {
    this.ui.warn(`${message}\n`);
    this.warnings++;
  }

  error(link: Link, message: string, subject?: string): void {
    if (link !== undefined) this.firstDamaged = Math.min(link, this.firstDamaged ?? link);
    this.ui.warn(` ${subject ? `${subject}@` : ""}${link ?? "?"}: ${message}\n`);
    this.errors++;
  }

  failure(link: Link, activity: string, error: unknown, subject?: string): void {
    this.error(link, `${activity}: ${describeFailure(error)}`, subject);
  }

  checkFiles(revlog: Revlog, subject: string, link: Link): void {
    if (revlog.length === 0 && (this.hasChangesets || this.hasManifests)) {
      this.error(link, `empty or missing ${subject}`);
      return;
    }
    const excess = revlog.excessData();
    if (excess !== 0) this.error(undefined, `data length off by ${excess} bytes`, subject);
  }

  /** Checks a revision's link, which must be among `expected`. Gives it if it can be trusted. */
  checkLink(revlog: Revlog, rev: number, expected: readonly number[], subject: string, path?: string): Link {
    const link = revlog.linkRev(rev);
    if (link >= 0 && (!this.hasChangesets || includesSorted(expected, link))) return link;
    const kind = link < 0 || link >= this.store.changelog.length ? "nonexistent" : "unexpected";
    this.error(undefined, `rev ${rev} points to ${kind} changeset ${link}`, subject);
    if (expected.length > 0) {
      const likely = path && expected.length > 1 ? this.linksWith(expected, path, revlog.id(rev)) : expected;
      this.warning(` (expected ${likely.join(" ")})`);
    }
    return undefined;
  }

  /** Checks a revision's parents, and that its id is not among those `seen` before. */
  checkEntry(revlog: Revlog, rev: number, link: Link, seen: SeenIds, subject: string): void {
    try {
      revlog.parent1(rev);
      revlog.parent2(rev);
    } catch (error) {
      this.failure(link, `checking parents of ${shortId(revlog.id(rev))}`, error, subject);
    }
    const earlier = seen.add(rev);
    if (earlier !== NULL_REV) this.error(link, `duplicate revision ${rev} (${earlier})`, subject);
  }

  private linksWith(links: readonly number[], path: string, id: NodeId): readonly number[] {
    const { changelog, manifests } = this.store;
    try {
      return links.filter((link) => manifests.read(changelog.entry(link).manifest).find(path)?.id === id);
    } catch (error) {
      describeFailure(error);
      return links;
    }
  }
}

function includesSorted(values: readonly number[], wanted: number): boolean {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return values[low] === wanted;
}
