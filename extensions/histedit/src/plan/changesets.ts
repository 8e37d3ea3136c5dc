// What every way of showing or running a plan asks about its changesets.
import { type Changeset, HgError, type Invocation, type Repository } from "amalgam-hg";

export function changesetOf(repo: Repository, id: string): Changeset {
  const changeset = repo.find(id);
  if (!changeset) throw new HgError("parse", `unknown changeset ${id.slice(0, 12)} listed`);
  return changeset;
}

/** What a changeset is built on. */
export function baseOf(repo: Repository, changeset: Changeset): Changeset {
  return changeset.parents[0] ?? repo.nullChangeset;
}

/** The text that follows its hash in a plan. */
export function summaryOf({ repo, config }: Invocation, changeset: Changeset): string {
  return repo.render(config.string("histedit", "summary-template") ?? "", changeset).split(/[\r\n]/)[0];
}

/** The first line of its message. */
export function subjectOf(changeset: Changeset): string {
  return changeset.message.split(/[\r\n]/)[0];
}
