// A transplant's plan as Mercurial's journal and series. A step is the hash of a changeset to take.
import type { Changeset, Invocation, Plan, PlanCodec, Repository } from "amalgam-hg";
import {
  checksumOf,
  formatJournal,
  formatNotes,
  formatSeries,
  JOURNAL_FILE,
  type Journal,
  NOTES_FILE,
  type Notes,
  readJournal,
  readNotes,
  readSeries,
  SERIES_FILE,
} from "./journal.ts";
import { sourceOf } from "./origin.ts";
import type { Settings } from "./settings.ts";

/** The last changeset that has been patched in or pulled. There is no journal without one. */
export interface Latest {
  readonly journal: Journal;
  /** Whether it is committed, or turned out empty. Otherwise it is the step at the cursor. */
  readonly isFinished: boolean;
  /** The files that its patch has added, while it is not finished: by name, or with checksums once saved. */
  readonly added?: string[] | Notes["added"];
}

export interface Series {
  /** The hashes of the changesets that become a second parent too. */
  readonly merges: ReadonlySet<string>;
  /** Changesets before the cursor that already follow the parent. They wait to be taken as they are, together. */
  descendants: Changeset[];
  latest?: Latest;
}

type SeriesPlan = Plan<string, Series>;

/** Whether a process died between committing the journal's changeset and recording that, as Mercurial's can. */
function isJustCommitted(repo: Repository, journal: Journal): boolean {
  const { parent } = repo.workingCopy;
  return sourceOf(parent) === journal.id && (parent.parents[0] ?? repo.nullChangeset).id === journal.parent;
}

function journalOf({
  steps,
  cursor,
  parent,
  data: { latest, descendants },
}: SeriesPlan): Journal | undefined {
  if (!latest || !parent || (cursor === steps.length && descendants.length === 0)) return undefined;
  return { ...latest.journal, parent, isMerge: latest.journal.isMerge && !latest.isFinished };
}

function notesOf(repo: Repository, settings: Settings, plan: SeriesPlan): string | undefined {
  const journal = journalOf(plan);
  if (!journal || !plan.data.latest) return undefined;
  const { source, transplants: _, ...options } = settings;
  const { isFinished, added = [] } = plan.data.latest;
  return formatNotes(journal, {
    isFinished,
    isSecret: journal.isSecret,
    options,
    source: source?.location,
    added: Array.isArray(added)
      ? Object.fromEntries(added.map((path) => [path, checksumOf(repo, path)]))
      : added,
  });
}

function seriesOf({ steps, cursor, data }: SeriesPlan): string | undefined {
  const rest = steps.slice(cursor + (data.latest?.isFinished ? 0 : 1));
  return formatSeries({ ids: [...data.descendants.map(({ id }) => id), ...rest], merges: [...data.merges] });
}

export function transplantCodec(invocation: Invocation, settings: Settings): PlanCodec<string, Series> {
  const { repo, ui } = invocation;
  return {
    file: JOURNAL_FILE,
    format(plan) {
      // An entry whose changeset is then rolled back does no harm, whereas a missing one would.
      settings.transplants.save();
      const journal = journalOf(plan);
      return journal && formatJournal(ui, journal);
    },
    companions: { [SERIES_FILE]: seriesOf, [NOTES_FILE]: (plan) => notesOf(repo, settings, plan) },
    parse() {
      const [journal, { ids, merges }, notes] = [readJournal(invocation), readSeries(repo), readNotes(repo)];
      const isCommitted = isJustCommitted(repo, journal);
      const parent = isCommitted ? repo.workingCopy.parent.id : journal.parent;
      if (isCommitted && !journal.isMerge) settings.transplants.add(journal.id, parent);
      const latest = { journal, isFinished: isCommitted || notes.isFinished, added: notes.added };
      const allMerges = new Set(journal.isMerge ? [...merges, journal.id] : merges);
      const steps = latest.isFinished ? [...ids] : [journal.id, ...ids];
      return { steps, parent, data: { merges: allMerges, descendants: [], latest } };
    },
  };
}
