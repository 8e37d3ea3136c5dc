import type { Revision } from "../revisions/revision.ts";

/** What a log knows about one entry besides its changeset. */
export interface EntryDetails {
  /** Set if copies were asked for. */
  readonly copies?: ReadonlyMap<string, string>;
  /** The columns that the graph takes up beside the entry. */
  readonly graphWidth: number;
}

/** One way of showing changesets. Each method gives text. */
export interface Layout {
  /** What goes above an entry and outside the graph, such as the date line of a change log. */
  heading?(revision: Revision, details: EntryDetails): string;
  entry(revision: Revision, details: EntryDetails): string;
  end?(): string;
}
