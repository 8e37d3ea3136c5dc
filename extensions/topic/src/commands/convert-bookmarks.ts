import { type Changeset, defineCommand, HgError, type Repository } from "amalgam-hg";
import { checkedName } from "../model/topics.ts";
import { retopic } from "./retopic.ts";

/** The unpublished changesets that lead to each bookmark alone. One that shares its changeset is left out. */
function linesOf(repo: Repository, names: readonly string[]): Map<string, Changeset[]> {
  const lines = new Map<string, Changeset[]>();
  const shared = new Set<number>();
  for (const name of names) {
    const mark = repo.bookmarks.get(name);
    if (!mark) throw new HgError("abort", `no such bookmark exists: '${repo.ui.toLocal(name)}'`);
    const line = repo.query`not public() and (::${mark} - ::((head() + bookmark()) - ${mark}::))`;
    if (mark.bookmarks.length > 1) shared.add(mark.rev);
    else if (line.length > 0) lines.set(name, line);
  }
  for (const rev of shared) repo.ui.status(`skipping revision ${rev} as it has multiple bookmarks on it\n`);
  return lines;
}

function convert(repo: Repository, lines: ReadonlyMap<string, readonly Changeset[]>): void {
  const wanted = new Map<string, string>();
  for (const [name, line] of lines) {
    const topic = checkedName(repo, repo.ui.toLocal(name));
    for (const { id } of line) wanted.set(id, topic);
  }
  retopic(repo, wanted);
  for (const [name, line] of lines) {
    repo.bookmarks.delete(name);
    repo.ui.status(`changed topic to "${repo.ui.toLocal(name)}" on ${line.length} revisions\n`);
  }
}

export default defineCommand({
  name: "debugcb",
  summary: "turn bookmarks into topics of the same names",
  usage: "[-b BOOKMARK] [--all]",
  description: `The unpublished changesets that lead to the bookmark, and to no other line of work, are rewritten to \
be in the topic. The bookmark is then deleted.`,
  options: {
    bookmark: { short: "b", type: "string", valueName: "BOOKMARK", help: "convert this one" },
    all: { type: "boolean", help: "convert every one" },
  },
  arguments: { max: 0 },
  run({ repo, ui, options: { bookmark, all } }) {
    if (bookmark && all) throw new HgError("abort", "cannot use '--all' and '-b' together");
    if (!bookmark && !all) throw new HgError("abort", "you must specify either '--all' or '-b'");
    repo.transaction("debugconvertbookmark", () =>
      convert(repo, linesOf(repo, bookmark ? [ui.fromLocal(bookmark)] : repo.bookmarks.names())),
    );
  },
});
