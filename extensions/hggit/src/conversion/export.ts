// From changesets to commits. A commit that the mirror has is never made again, so what came from Git goes back as it was.
import { type Changeset, HgError, platform, toText } from "amalgam-hg";
import { formatCommit } from "../formats/commit.ts";
import { commitFieldsOf, gathersParents, isAsImported } from "../formats/metadata.ts";
import { parseAuthors } from "../formats/people.ts";
import { SOURCES, STATE, submodulesOf } from "../formats/submodules.ts";
import { describeObjects, MODES, objectId, SUBMODULE_MODE } from "../git/objects.ts";
import { type TreeEdit, TreeWriter, writeCommits } from "../git/writing.ts";
import type { Mirror } from "../mirror/mirror.ts";
import { isInvalidInGit, keepsInvalidPath } from "./paths.ts";

const MOST_BYTES_AT_ONCE = 64 << 20;

/** Those that its commit has. */
function parentsOf(changeset: Changeset): Changeset[] {
  return changeset.parents.flatMap((parent) => (gathersParents(parent) ? parentsOf(parent) : parent));
}

/** The heads and their ancestors that have no commit, oldest first, and the commits on which they stand. */
function walk(heads: readonly Changeset[], commitOf: (changeset: Changeset) => string | undefined) {
  const found = new Map<string, Changeset>();
  const bases = new Set<string>();
  const open = [...heads];
  for (let next = open.pop(); next; next = open.pop()) {
    if (found.has(next.id)) continue;
    const commit = commitOf(next);
    if (commit) bases.add(commit);
    else {
      found.set(next.id, next);
      open.push(...parentsOf(next));
    }
  }
  return { changesets: [...found.values()].sort((left, right) => left.rev - right.rev), bases };
}

function unexported(mirror: Mirror, heads: readonly Changeset[]): Changeset[] {
  const { map, git } = mirror;
  const { changesets, bases } = walk(heads, ({ id }) => map.commitOf(id));
  // What a ref names is there.
  for (const id of mirror.refs().values()) bases.delete(id);
  if (describeObjects(git, bases).size === bases.size) return changesets;
  // The Git repository was deleted or pruned.
  const present = describeObjects(
    git,
    map.entries().map(([commit]) => commit),
  );
  return walk(heads, ({ id }) => [map.commitOf(id) ?? ""].find((commit) => present.has(commit))).changesets;
}

function editsOf(mirror: Mirror, changeset: Changeset, base: Changeset): TreeEdit[] {
  const { modified, added, removed } = changeset.changesSince(base);
  const paths = [...removed, ...modified, ...added];
  const edits = paths.flatMap((path): TreeEdit | [] => {
    if (path === SOURCES || path === STATE) return [];
    const file = changeset.file(path);
    if (!file) return { path };
    if (isInvalidInGit(path) && !keepsInvalidPath(mirror, path)) return [];
    return { path, mode: MODES[file.flag], contents: file.read() };
  });
  if (!paths.includes(SOURCES) && !paths.includes(STATE)) return edits;
  const [before, after] = [base, changeset].map((each) => submodulesOf(each, isAsImported(changeset)));
  for (const path of before.keys()) if (!after.has(path)) edits.push({ path });
  const hasFiles = (folder: string) => changeset.paths().some((path) => `${path}/`.startsWith(`${folder}/`));
  for (const [path, commit] of after) {
    // A submodule would take the place of tracked files.
    if (before.get(path) === commit || (!before.has(path) && hasFiles(path))) continue;
    if (!isInvalidInGit(path) || keepsInvalidPath(mirror, path))
      edits.push({ path, mode: SUBMODULE_MODE, commit });
  }
  return edits;
}

function readAuthors({ repo }: Mirror): ReadonlyMap<string, string> {
  const name = repo.config.string("git", "authors");
  if (!name) return new Map();
  const home = repo.ui.env.HOME;
  const path = platform.paths.resolve(repo.root, home ? name.replace(/^~(?=\/)/, () => home) : name);
  return parseAuthors(toText(platform.files.read(path)));
}

function writeRun(
  mirror: Mirror,
  run: readonly Changeset[],
  writer: TreeWriter,
  authors: ReadonlyMap<string, string>,
): void {
  const { map, git } = mirror;
  const trees = writer.write(git);
  const made = new Map<string, string>();
  const texts = run.map((changeset, index) => {
    const parents = parentsOf(changeset).map(({ id }) => made.get(id) ?? map.commitOf(id) ?? "");
    const text = formatCommit(trees[index], parents, commitFieldsOf(changeset, authors));
    // Git gives the ids, but a child needs its parent's first.
    if (index < run.length - 1) made.set(changeset.id, objectId("commit", text));
    return text;
  });
  for (const [index, commit] of writeCommits(git, texts).entries()) {
    const { id, shortId } = run[index];
    const original = map.commitOf(id);
    if (original && original !== commit) {
      throw new HgError(
        "abort",
        `changeset ${shortId} would not become Git commit ${original.slice(0, 12)} again`,
        {
          hint: `${mirror.folder} has lost that commit: pull from a Git repository that has it`,
        },
      );
    }
    map.add(commit, id);
  }
}

/** Gives these changesets and their ancestors commits. With `saves`, the map is saved as that goes on. */
export function exportChangesets(mirror: Mirror, heads: readonly Changeset[], { saves = true } = {}): void {
  const { map, repo } = mirror;
  const changesets = unexported(mirror, heads);
  if (changesets.length === 0) return;
  const unchecked = changesets.filter((each) => isAsImported(each) && !map.commitOf(each.id)).length;
  if (unchecked > 0) {
    repo.ui.warn(
      `warning: ${unchecked} changesets came from Git, but the ids that they had there are not known here\n`,
    );
    repo.ui.warn("(pull from that Git repository first to be sure of the same ones)\n");
  }
  for (const { shortId } of changesets.filter(({ date }) => date.time < 0))
    repo.ui.warn(`warning: changeset ${shortId} is dated before 1970, which Git takes for damage\n`);
  repo.ui.note(`exporting ${changesets.length} changesets\n`);
  const authors = readAuthors(mirror);
  const longestRun = repo.config.integer("hggit", "mapsavefrequency") || Number.POSITIVE_INFINITY;
  const progress = repo.ui.progress("exporting", { unit: "changesets", total: changesets.length });
  try {
    for (let start = 0; start < changesets.length; ) {
      const writer = new TreeWriter();
      const marks = new Map<string, string>();
      do {
        const changeset = changesets[start + marks.size];
        const [parent] = parentsOf(changeset);
        const base = parent && (marks.get(parent.id) ?? map.commitOf(parent.id));
        marks.set(changeset.id, writer.add(base, editsOf(mirror, changeset, parent ?? repo.nullChangeset)));
        progress.increment();
      } while (
        start + marks.size < changesets.length &&
        marks.size < longestRun &&
        writer.size < MOST_BYTES_AT_ONCE
      );
      writeRun(mirror, changesets.slice(start, start + marks.size), writer, authors);
      if (saves) map.save();
      start += marks.size;
    }
  } finally {
    progress.done();
    map.abandon();
  }
}
