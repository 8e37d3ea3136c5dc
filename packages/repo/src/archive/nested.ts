import { asBuffer } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { NULL_ID, WORKING_REV } from "@amalgam/base/node-id";
import type { Matcher } from "@amalgam/match/matcher";
import { nestedEntries, nestingOf } from "../history/nested-entries.ts";
import type { Tree } from "../history/tree.ts";
import type { Member } from "./member.ts";

interface NestedSelection {
  /** By paths from the outermost root. */
  readonly matcher: Matcher;
  readonly decode: boolean;
  /** Clones or pulls what is missing. */
  readonly fetches?: boolean;
}

/** The files of the repositories that a tree nests, at any depth. */
export function nestedMembers(tree: Tree, selection: NestedSelection, prefix = ""): Member[] {
  const { matcher, decode, fetches } = selection;
  return nestedEntries(tree).flatMap((entry) => {
    const nesting = nestingOf(tree);
    const name = prefix + entry.path;
    const revision = tree.rev === WORKING_REV ? undefined : entry.revision;
    if (revision === "" || revision === NULL_ID) return [];
    if (fetches && revision) nesting?.checkout(entry).fetch(entry);
    const foreign = nesting?.foreign(entry);
    const inner = foreign ? undefined : tree.repo.services.nesting?.treeOf(entry, revision);
    if (revision && !foreign && !inner)
      throw new HgError("abort", `unknown revision '${revision}' (in subrepository "${name}")`);
    const isChosen = (path: string) => matcher.matches(`${name}/${path}`);
    const files =
      foreign
        ?.files(revision)
        .filter(({ path }) => isChosen(path))
        .map((file) => ({ ...file, read: () => asBuffer(file.read()) })) ??
      inner?.show(
        inner.tree.manifest.paths().filter((path) => isChosen(inner.realName(path))),
        decode,
      );
    const members = (files ?? []).map((file) => ({ ...file, path: `${name}/${file.path}`, nestedIn: name }));
    return inner ? [...members, ...nestedMembers(inner.tree, selection, `${name}/`)] : members;
  });
}
