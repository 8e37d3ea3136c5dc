// Who and when, as annotate and grep show them beside a line.
import { DEFAULT_DATE_FORMAT, formatDate, SHORT_DATE_FORMAT } from "@amalgam/base/dates";
import { shortUser } from "@amalgam/query/template/text/people";
import { dateOf } from "@amalgam/repo/diff/trees";
import { defaultUser } from "@amalgam/repo/history/authorship";
import { Changeset } from "@amalgam/repo/history/changeset";
import type { Tree } from "@amalgam/repo/history/tree";

/** In stored form. */
export function userOf(tree: Tree): string {
  return tree instanceof Changeset ? tree.user : defaultUser(tree.repo);
}

export function shownUser(tree: Tree): string {
  const { ui } = tree.repo;
  const user = ui.encoding.toLocal(userOf(tree));
  return ui.verbose ? user : shortUser(user);
}

export function shownDate(tree: Tree): string {
  return formatDate(dateOf(tree), tree.repo.ui.quiet ? SHORT_DATE_FORMAT : DEFAULT_DATE_FORMAT);
}
