// A changeset as a patch with a header, which `import` turns back into the same changeset.

import { formatDate, formatStoredDate, type HgDate } from "@amalgam/base/dates";
import type { Encoding } from "@amalgam/base/encoding";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { trimEnd } from "@amalgam/base/strings";
import { EXPORT_MARK } from "@amalgam/text/patch/series";
import { defaultDate, defaultUser } from "../history/authorship.ts";
import { Changeset } from "../history/changeset.ts";
import { activeSubbranch, subbranchOf, subbranchPolicy } from "../history/subbranches.ts";
import type { Tree } from "../history/tree.ts";

/** Text is in stored form. */
export interface ExportHeader {
  readonly user: string;
  readonly date: HgDate;
  readonly branch: string;
  readonly id: NodeId;
  /** The diff is against the first. */
  readonly parents: readonly NodeId[];
  readonly message: string;
  /** Further fields, by name. */
  readonly fields?: Readonly<Record<string, string>>;
}

export function formatExportHeader(
  { user, date, branch, id, parents, message, fields = {} }: ExportHeader,
  encoding: Encoding,
): string {
  const lines = [
    EXPORT_MARK,
    `# User ${encoding.toLocal(user)}`,
    `# Date ${formatStoredDate(date)}`,
    `#      ${formatDate(date)}`,
    ...(branch === "default" ? [] : [`# Branch ${encoding.toLocal(branch)}`]),
    `# Node ID ${id}`,
    ...(parents.length > 0 ? parents : [NULL_ID]).map((parent) => `# Parent  ${parent}`),
    ...Object.entries(fields).map(([name, value]) => `# ${name} ${encoding.toLocal(value)}`),
    trimEnd(encoding.toLocal(message)),
  ];
  return `${lines.join("\n")}\n\n`;
}

/** The header for a changeset or the working copy, and the parent that its diff starts from. */
export function exportedSides(
  tree: Tree,
  fromSecondParent = false,
): { header: ExportHeader; base: Changeset } {
  const { repo, id } = tree;
  const parents = fromSecondParent ? tree.parents.toReversed() : tree.parents;
  const { user, date, branch, message } =
    tree instanceof Changeset
      ? tree
      : { user: defaultUser(repo), date: defaultDate(repo), branch: repo.workingCopy.branch, message: "" };
  const parentIds = parents.filter((parent) => !parent.isNull).map((parent) => parent.id);
  const policy = subbranchPolicy(repo);
  const subbranch = tree instanceof Changeset ? subbranchOf(tree) : activeSubbranch(repo);
  // A name that came from elsewhere may hold anything, and must not add lines of its own.
  const fields = policy && /^.+$/.test(subbranch) ? { [policy.patchField]: subbranch } : undefined;
  return { header: { user, date, branch, id, message, fields, parents: parentIds }, base: parents[0] };
}
