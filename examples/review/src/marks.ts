// A mark is a note, so Amalgam carries it through every rewrite. Whether it still counts is our business.
import { createHash } from "node:crypto";
import { type Changeset, type FileVersion, type Repository, toBytes, toText } from "amalgam-hg";

interface Mark {
  readonly reviewers: readonly string[];
  /** Of the change that they saw. */
  readonly fingerprint: string;
}

const total = (numbers: readonly bigint[]) =>
  BigInt.asUintN(
    128,
    numbers.reduce((sum, each) => sum + each, 0n),
  );

/** The sum of a hash for each pair of neighbouring lines. */
function weightOf(file: FileVersion | undefined): bigint {
  if (!file) return 0n;
  const lines = [`flag ${file.flag}`, ...toText(file.read()).split("\n")];
  const pairs = lines.map((line, at) => toBytes(JSON.stringify([file.path, lines[at - 1], line])));
  return total(pairs.map((pair) => BigInt(`0x${createHash("sha256").update(pair).digest("hex")}`)));
}

/** What is left alone cancels out. So a clean rebase keeps the fingerprint, and a fold's is the sum of its parts'. */
function fingerprintOf(repo: Repository, changeset: Changeset): string {
  const [parent = repo.nullChangeset] = changeset.parents;
  const { added, modified, removed } = changeset.changesSince(parent);
  const paths = [...added, ...modified, ...removed];
  return String(total(paths.map((path) => weightOf(changeset.file(path)) - weightOf(parent.file(path)))));
}

function combine(marks: readonly (Mark | undefined)[]): Mark | undefined {
  if (!marks.every((mark) => mark !== undefined)) return undefined;
  return {
    reviewers: [...new Set(marks.flatMap((mark) => mark.reviewers))],
    fingerprint: String(total(marks.map((mark) => BigInt(mark.fingerprint)))),
  };
}

const marksIn = (repo: Repository) => repo.notes<Mark>("review", { combine });

export function reviewersOf(repo: Repository, changeset: Changeset): readonly string[] {
  const mark = marksIn(repo).get(changeset);
  return mark && mark.fingerprint === fingerprintOf(repo, changeset) ? mark.reviewers : [];
}

export function isReviewed(repo: Repository, changeset: Changeset): boolean {
  return reviewersOf(repo, changeset).length > 0;
}

export function addReviewer(repo: Repository, changeset: Changeset, reviewer: string): void {
  const reviewers = [...new Set([...reviewersOf(repo, changeset), reviewer])];
  marksIn(repo).set(changeset, { reviewers, fingerprint: fingerprintOf(repo, changeset) });
}

export function clearMark(repo: Repository, changeset: Changeset): void {
  marksIn(repo).delete(changeset);
}
