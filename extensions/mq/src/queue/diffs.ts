// The diffs that go into patch files.
import { type Changeset, type MakePatchOptions, type Repository, toBytes, toText } from "amalgam-hg";
import { abort, baseOf } from "./status.ts";

/** What only the git format can say: copies, modes, binary contents, and empty files that come or go. */
const NEEDS_GIT =
  /^(?:copy from |rename from |old mode |GIT binary patch|new file mode (?!100644)|(?:new|deleted) file mode \d+\n(?!--- ))/m;

export interface FormatWish {
  /** What `--git` says. */
  readonly git?: boolean;
  /** Whether the patch is in the git format so far. */
  readonly wasGit?: boolean;
}

function modeOf({ config }: Repository): string {
  return (config.string("mq", "git") ?? "auto").toLowerCase();
}

export function usesGit(repo: Repository, range: MakePatchOptions, { git, wasGit }: FormatWish): boolean {
  const { config } = repo;
  const mode = modeOf(repo);
  const isAsked = git ?? config.boolean("diff", "git");
  if (mode === "auto") return isAsked || NEEDS_GIT.test(toText(repo.patches.make(range)));
  if (mode === "keep") return isAsked || wasGit === true;
  if (/^(?:1|yes|true|on|always)$/.test(mode)) return true;
  if (/^(?:0|no|false|off|never)$/.test(mode)) return false;
  return abort(`mq.git option can be auto/keep/yes/no got ${mode}`);
}

/** Whether a copy would reach the patch file. */
export function keepsCopies(repo: Repository, wish: FormatWish): boolean {
  return modeOf(repo) === "auto" || usesGit(repo, { from: repo.nullChangeset }, wish);
}

/** Whether a patch may have been written as a plain diff although that left something out. */
export function mayLoseContents(repo: Repository): boolean {
  return modeOf(repo) !== "auto" && !usesGit(repo, { from: repo.nullChangeset }, { git: false });
}

export function hasBinaryChanges(repo: Repository, to: Changeset): boolean {
  return /^GIT binary patch/m.test(toText(repo.patches.make({ from: baseOf(repo, to), to })));
}

export function diffOf(repo: Repository, changeset: Changeset, wish: FormatWish): Uint8Array {
  const range = { from: baseOf(repo, changeset), to: changeset };
  const settings = { "diff.git": String(usesGit(repo, range, wish)) };
  return repo.config.withOverrides(settings, () =>
    repo.patches.make({ ...range, format: "configured", applicable: true }),
  );
}

/** Leaves the changeset's own hash out, so that a versioned queue shows no change where the diff has none. */
export function withoutOwnHash(diff: Uint8Array): Uint8Array {
  return toBytes(toText(diff).replace(/(?<![^\n])(diff -r \w+) -r \w+ /g, "$1 "));
}

/** What `hg export` gives, in the queue's format of diffs. */
export function exported(repo: Repository, changeset: Changeset, wish: FormatWish): Uint8Array {
  return Buffer.concat([toBytes(repo.patches.header(changeset)), diffOf(repo, changeset, wish)]);
}
