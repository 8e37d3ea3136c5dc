// What the page and the command say to each other, as JSON. Every request is a POST.

export interface PlanRow {
  readonly id: string;
  readonly verb: string;
  /** Of a changeset that is split: the numbers of the changes in this piece, ascending. */
  readonly part?: readonly number[];
  /** The message, if the user has changed it. */
  readonly edited?: string;
  /**
   * The keys of the folded rows whose messages `edited` stands for too. The messages of other folds follow it. By
   * default it stands for every fold that was not reworded itself.
   */
  readonly covers?: readonly string[];
}

/** How the user has settled one conflict. What was typed stays when they choose a side after all. */
export interface Answer {
  readonly take: "local" | "other" | "both" | "typed";
  readonly typed?: string;
}

/** All that the user has decided. */
export interface Draft {
  readonly rows: readonly PlanRow[];
  /** By the conflict's key. */
  readonly answers: Readonly<Record<string, Answer>>;
}

export interface DescribedRow extends PlanRow {
  readonly message: string;
  readonly user: string;
  /** The first few. */
  readonly files: readonly string[];
  readonly fileCount: number;
  /** Its bookmarks and tags. */
  readonly names: readonly string[];
  /** Empty if it has none. */
  readonly topic: string;
  readonly instabilities: readonly string[];
}

export interface Summary {
  readonly id: string;
  readonly subject: string;
}

/** The changesets to edit, as the plan that the user starts from. */
export interface Stack {
  readonly root: string;
  /** What they are built on, unless the first is a root. */
  readonly base?: Summary;
  readonly rows: readonly DescribedRow[];
  readonly verbs: readonly { readonly name: string; readonly help: string }[];
}

/** Where the conversation stands. The last four end it, and the command with it. */
export type State =
  | { readonly name: "editing" }
  | { readonly name: "locked"; readonly willApply: boolean }
  | { readonly name: "applying" }
  | { readonly name: "terminal"; readonly kind: "question" | "program"; readonly text: string }
  | { readonly name: "done"; readonly changesets: readonly Summary[]; readonly canUndo: boolean }
  | { readonly name: "unchanged"; readonly savedTyping: boolean }
  | { readonly name: "stopped"; readonly reason: string; readonly unresolved: readonly string[] }
  | { readonly name: "failed"; readonly reason: string };

/** `watch` answers with all of this on one line, and then with a line of what is new whenever something is. */
export interface News {
  readonly state: State;
  readonly stack: Stack;
  readonly draft: Draft;
  /** The tab that the draft comes from. Empty for the command itself. */
  readonly author: string;
  readonly notice: Notice;
}

/** What has become of an earlier draft. */
export interface Notice {
  readonly wasRestored?: boolean;
  /** How many rows with typed messages have gone with their changesets. */
  readonly lostRows?: number;
}

export interface Lines {
  /** Without their line ends. */
  readonly shown: readonly string[];
  readonly count: number;
}

/** One run of changed lines, with the unchanged ones around it. */
export interface Hunk {
  readonly change: number;
  /** Where the changed lines start on each side, from 1. */
  readonly oldLine: number;
  readonly newLine: number;
  readonly before: readonly string[];
  readonly removed: Lines;
  readonly added: Lines;
  readonly after: readonly string[];
}

export interface ChangedFile {
  readonly path: string;
  /** What happens to the file as a whole, such as `added` or `renamed from a`. Its hunks may share the number. */
  readonly whole?: { readonly change: number; readonly text: string };
  /** Why no lines are shown, such as `binary file`. */
  readonly note?: string;
  readonly hunks: readonly Hunk[];
}

export interface Conflict {
  readonly key: string;
  /** The text of each side. For a file that has no lines to merge, what it is there, such as `removed`. */
  readonly local: string;
  readonly other: string;
  /** Only between lines: what both sides started from, and the merged text around them. */
  readonly lines?: { readonly base: string; readonly before: string; readonly after: string };
}

export interface ConflictedFile {
  /** The key of the row that it comes up at. */
  readonly row: string;
  readonly path: string;
  readonly conflicts: readonly Conflict[];
}

export interface Preview {
  /** Those that are not answered. The first is certain, and the others assume that those before are left out. */
  readonly conflicts: readonly {
    readonly id: string;
    readonly row: string;
    readonly paths: readonly string[];
  }[];
  /** The files that can be resolved in the page, or have been. */
  readonly files: readonly ConflictedFile[];
  readonly changesets: number;
  /** The keys of the rows that would have no changes left. */
  readonly emptied: readonly string[];
  /** The files that would end up otherwise than they are now. */
  readonly differing: readonly string[];
  readonly changesNothing: boolean;
}

/** The body of a refusal, for a caller that accepts JSON. Others get the message alone. */
export interface Refusal {
  readonly message: string;
  readonly hint?: string;
  /** `catch-up` would help. */
  readonly hasMoved?: boolean;
}

type DraftRequest = Pick<Draft, "rows"> & Partial<Draft>;

export interface Calls {
  /** Trades the token of a link for the secret that every other call carries. */
  open: { request: { token: string }; reply: { secret: string } };
  plan: { request: object; reply: Stack };
  diff: { request: { id: string }; reply: { diff: string } };
  changes: { request: { id: string }; reply: { files: readonly ChangedFile[] } };
  save: { request: DraftRequest & { author: string }; reply: object };
  /** Puts the draft among the typed texts, and begins with the first plan again. */
  restart: { request: DraftRequest; reply: object };
  /** Fits the draft to the changesets that are below the working copy now. */
  "catch-up": { request: DraftRequest; reply: object };
  preview: { request: DraftRequest; reply: Preview };
  apply: { request: DraftRequest; reply: { outcome: string } };
  cancel: { request: Partial<Draft>; reply: { outcome: string } };
}
