// The line that stands for a changeset in every view.
import type { Changeset, Repository } from "amalgam-hg";

const STATE = `separate(' ', 'log.changeset', 'changeset.{phase}', if(obsolete, 'changeset.obsolete'), \
if(instabilities, 'changeset.unstable'), join(instabilities % 'instability.{instability}', ' '))`;

/** Neither `tip` nor `default` is worth the room. */
const NAMES = `ifeq(namespace, 'tags', join(filter(names, ifeq(name, 'tip', '', name)), ' '), \
ifeq(namespace, 'branches', ifeq(branch, 'default', '', branch), join(names, ' ')))`;

export const CHANGESET_LINE = `{label(${STATE}, shortest(node, nodelen))}\
{namespaces % "{if(${NAMES}, ' (')}{label('log.{colorname}', ${NAMES})}{if(${NAMES}, ')')}"} \
{label('log.description', desc|firstline)}`;

/** How many digits it takes for every one of the hashes to be told from all others. */
export function hashLength(repo: Repository, changesets: readonly Changeset[]): number {
  return changesets.reduce((most, each) => Math.max(most, repo.render("{shortest(node)}", each).length), 4);
}
