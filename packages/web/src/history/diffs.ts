// Diffs for pages, which leave out what is too large, and for programs, which get all or nothing.
import { toBytes, toText } from "@amalgam/base/bytes";
import { HttpRefusal } from "@amalgam/exchange/server/access";
import { sendChunks } from "@amalgam/exchange/wire/socket";
import { diffOptionsFor, whitespaceOptions } from "@amalgam/repo/diff/options";
import { diffPieces } from "@amalgam/repo/diff/print";
import { diffTrees } from "@amalgam/repo/diff/trees";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { splitKeepingEnds } from "@amalgam/text/lines";
import { type FileDiff, fileDiffPieces } from "@amalgam/text/patch/file-diff";
import type { WhitespaceOptions } from "@amalgam/text/whitespace";
import { LARGEST_JSON, MILLISECONDS } from "../limits/limits.ts";
import { MissingFile } from "../request/refusals.ts";
import { TEXT_TYPE } from "../request/reply.ts";
import type { Download } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { sizeIn } from "./file-versions.ts";

/** A changeset, and what its changes are measured from. */
export interface Change {
  readonly base: Changeset;
  readonly changeset: Changeset;
}

export interface DiffBudget {
  readonly fileSize: number;
  readonly lines: number;
  readonly files: number;
}

/** The URL may name the base too: `BASE:REVISION`, or in the parameter `base`. */
export function changeOf(visit: RepositoryVisit): Change {
  const [, first, second = visit.symbol] = /^(.*):(.*)$/s.exec(visit.symbol) ?? [];
  const changeset = visit.changeset(second || "tip");
  const base = first ?? visit.address.query.base;
  return { changeset, base: base === undefined ? changeset.parent1 : visit.changeset(base || "0") };
}

export function requireInEither({ base, changeset }: Change, path: string): void {
  if (!changeset.has(path) && !base.has(path)) throw new MissingFile(changeset, path);
}

/** The change that a file's pages show. A merge that lists the file may differ only from its second parent. */
export function fileChangeOf(visit: RepositoryVisit): Change {
  const { path, symbol, address } = visit;
  const change = changeOf(visit);
  const { base, changeset } = change;
  const isBaseNamed = symbol.includes(":") || address.query.base !== undefined;
  if (isBaseNamed || !changeset.files.includes(path)) {
    requireInEither(change, path);
    return change;
  }
  const isSameIn = (other: Changeset) =>
    other.has(path) && changeset.has(path)
      ? other.flag(path) === changeset.flag(path) &&
        sizeIn(other, path) === sizeIn(changeset, path) &&
        other.read(path).equals(changeset.read(path))
      : other.has(path) === changeset.has(path);
  const isFromSecond = changeset.isMerge && isSameIn(base) && !isSameIn(changeset.parent2);
  return isFromSecond ? { base: changeset.parent2, changeset } : change;
}

/** What a link must say to keep the base. */
export function baseParameter({ base, changeset }: Change): string | undefined {
  return base.id === changeset.parent1.id ? undefined : base.shortId;
}

/** Where a file's history starts. One that only an unrelated base has may be unknown to the changeset's ancestors. */
export function historyStart({ base, changeset }: Change, path: string): Changeset {
  const isParent = changeset.parents.some(({ id }) => id === base.id);
  return isParent || changeset.has(path) ? changeset : base;
}

export function changedPaths({ base, changeset }: Change): string[] {
  return [...base.manifest.diff(changeset.manifest).keys()].filter((path) =>
    changeset.repo.store.hasHistoryOf(path),
  );
}

/** The section's settings, unless the query has its own. */
export function whitespaceFor({ settings, address }: RepositoryVisit, section: string): WhitespaceOptions {
  const flag = (name: string) => {
    const value = address.query[name];
    return value === undefined ? undefined : /^(1|yes|true|on|always)$/i.test(value);
  };
  const flags = {
    ignoreAllSpace: flag("ignorews"),
    ignoreSpaceChange: flag("ignorewsamount"),
    ignoreSpaceAtEol: flag("ignorewseol"),
    ignoreBlankLines: flag("ignoreblanklines"),
  };
  return whitespaceOptions(settings, flags, section);
}

function configuredOptions(visit: RepositoryVisit) {
  return diffOptionsFor({ ui: visit.repo.ui, config: visit.settings }, whitespaceFor(visit, "diff"));
}

/** The diffs that fit the budget and the time limit, and the paths that did not. */
export function shownDiffs(
  visit: RepositoryVisit,
  { base, changeset }: Change,
  paths: readonly string[],
  budget: DiffBudget,
  context?: number,
): { diffs: FileDiff[]; omitted: string[] } {
  const configured = configuredOptions(visit);
  const options = {
    ...configured,
    git: true,
    noBinary: true,
    showFunction: true,
    context: context ?? configured.context,
  };
  const diffs: FileDiff[] = [];
  const tried = new Set<string>();
  const tooLong = new Set<string>();
  const isComplete = visit.site.limiter.attempt(MILLISECONDS.diff, () => {
    const isSmall = (path: string) =>
      Math.max(sizeIn(base, path), sizeIn(changeset, path)) <= budget.fileSize;
    for (const path of paths.slice(0, budget.files).filter(isSmall)) tried.add(path);
    let linesLeft = budget.lines;
    for (const diff of diffTrees(base, changeset, options, { paths: [...tried] })) {
      const lines = diff.hunks.reduce((count, hunk) => count + hunk.lines.length, 0);
      if (lines > linesLeft) tooLong.add(diff.path);
      else {
        diffs.push(diff);
        linesLeft -= lines;
      }
    }
  });
  const shown = new Set(
    diffs.flatMap(({ path, origin, before }) => (origin === "rename" ? [path, before?.path] : path)),
  );
  const isOmitted = (path: string) =>
    !shown.has(path) && (!isComplete || !tried.has(path) || tooLong.has(path));
  return { diffs, omitted: paths.filter(isOmitted) };
}

function wholeDiffs(visit: RepositoryVisit, { base, changeset }: Change, paths: readonly string[]) {
  return diffTrees(base, changeset, configuredOptions(visit), { paths });
}

/** Each file's lines, without the `diff` line above them. */
export function diffData(visit: RepositoryVisit, change: Change, paths: readonly string[]) {
  let size = 0;
  return Array.from(wholeDiffs(visit, change, paths), (diff, block) => {
    let text = "";
    for (const piece of fileDiffPieces(diff)) {
      size += piece.length;
      if (size > LARGEST_JSON)
        throw new HttpRefusal(503, "this diff is too large for JSON: use the raw style");
      text += typeof piece === "string" ? piece : toText(piece);
    }
    const lines = splitKeepingEnds(text).slice(1);
    return {
      blockno: block + 1,
      lines: lines.map((line, index) => ({
        t: "+-@".includes(line[0]) ? line[0] : "",
        n: index + 1,
        l: line,
      })),
    };
  });
}

/** Sent a piece at a time, so that other requests get their turn. */
export function patchDownload(
  visit: RepositoryVisit,
  change: Change,
  paths: readonly string[],
  [heading, ending]: readonly [string, string],
): Download {
  function* pieces(): Iterable<Buffer> {
    const texts = diffPieces(wholeDiffs(visit, change, paths), heading)[Symbol.iterator]();
    for (;;) {
      const next = visit.site.limiter.enforce(MILLISECONDS.answer, () => texts.next());
      if (next.done) break;
      yield toBytes(next.value);
    }
    yield toBytes(ending);
  }
  return { type: TEXT_TYPE, body: (response) => sendChunks(response, pieces()) };
}
