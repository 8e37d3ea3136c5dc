// Results by a fingerprint of the files. docs/daily-work.md describes the format.
import { createHash } from "node:crypto";
import { type Changeset, platform, type Repository, toBytes, toText } from "amalgam-hg";

export const FOLDER = "run-results";
const INDEX = "changesets";
const VERSION = 1;
const KEPT_FILES = 1000;
const KEPT_COMMANDS = 5;

export interface Result {
  readonly command: string;
  readonly exitCode: number;
  readonly output: string;
}

type Fingerprinted = readonly [id: string, fingerprint: string];

const isResult = (item: unknown): item is Result =>
  ["command", "exitCode", "output"].map((key) => typeof Object(item)[key]).join() === "string,number,string";
const isFingerprinted = (item: unknown): item is Fingerprinted =>
  Array.isArray(item) && /^[0-9a-f]{40},[0-9a-f]{64}$/.test(item.join());

function weightOf(changeset: Changeset, path: string): bigint {
  const file = changeset.file(path);
  if (!file) return 0n;
  return BigInt(
    `0x${createHash("sha256")
      .update(toBytes(`${path}\0${file.flag}\0`))
      .update(file.read())
      .digest("hex")}`,
  );
}

export class Results {
  /** By hash, oldest first. */
  private readonly fingerprints: Map<string, string>;
  private readonly hasAny: boolean;

  constructor(private readonly repo: Repository) {
    this.fingerprints = new Map(this.read(INDEX).filter(isFingerprinted));
    this.hasAny = this.fingerprints.size > 0;
  }

  /** It is a sum over the files, so that it follows from any other changeset's at a cost that goes by their difference. */
  fingerprintOf(changeset: Changeset): string {
    const known = this.fingerprints.get(changeset.id);
    if (known) return known;
    const start = this.startFor(changeset);
    const { modified, added, removed } = changeset.changesSince(start);
    let sum = BigInt(`0x${this.fingerprints.get(start.id) ?? 0}`);
    for (const path of [...modified, ...added, ...removed])
      sum += weightOf(changeset, path) - weightOf(start, path);
    const fingerprint = BigInt.asUintN(256, sum).toString(16).padStart(64, "0");
    this.fingerprints.set(changeset.id, fingerprint);
    return fingerprint;
  }

  /** Saves the fingerprints of these changesets, and of the public one below them, which no rewrite takes away. */
  prepare(changesets: readonly Changeset[]): void {
    for (const each of [...this.repo.query`max(::${changesets} and public())`, ...changesets])
      this.fingerprintOf(each);
    this.write(INDEX, [...this.fingerprints].slice(-KEPT_FILES));
    this.prune();
  }

  of(changeset: Changeset): Result[] {
    return this.read(this.fingerprintOf(changeset)).filter(isResult);
  }

  /** A log of the published history must not have to read all its files. */
  shownFor(changeset: Changeset): Result[] {
    const isWorthIt = changeset.phase !== "public" || this.fingerprints.has(changeset.id);
    return this.hasAny && isWorthIt ? this.of(changeset) : [];
  }

  /** Without a result, the one that the command had is forgotten. */
  set(changeset: Changeset, command: string, result: Result | undefined): void {
    const others = this.of(changeset).filter((each) => each.command !== command);
    this.write(this.fingerprintOf(changeset), [...others, ...(result ? [result] : [])].slice(-KEPT_COMMANDS));
  }

  forgetAll(): void {
    platform.files.remove(this.repo.metadata.pathOf(FOLDER));
  }

  private startFor({ parents: [parent] }: Changeset): Changeset {
    if (parent && this.fingerprints.has(parent.id)) return parent;
    for (const id of [...this.fingerprints.keys()].reverse()) {
      const known = this.repo.find(id);
      if (known) return known;
    }
    return this.repo.nullChangeset;
  }

  private prune(): void {
    const { metadata } = this.repo;
    const names = metadata.list(FOLDER).map((name) => `${FOLDER}/${name}`);
    if (names.length <= KEPT_FILES) return;
    const dated = names.map((name) => ({
      name,
      time: platform.files.info(metadata.pathOf(name))?.modified ?? 0,
    }));
    for (const { name } of dated.sort((left, right) => right.time - left.time).slice(KEPT_FILES))
      metadata.remove(name);
  }

  /** It is all a cache, so a file that is damaged or of another version counts as empty. */
  private read(name: string): unknown[] {
    const contents = this.repo.metadata.read(`${FOLDER}/${name}`);
    try {
      const stored = contents && JSON.parse(toText(contents));
      return stored?.version === VERSION && Array.isArray(stored.items) ? stored.items : [];
    } catch {
      return [];
    }
  }

  private write(name: string, items: readonly unknown[]): void {
    this.repo.metadata.write(`${FOLDER}/${name}`, `${JSON.stringify({ version: VERSION, items })}\n`);
  }
}
