// The changesets that the page edits, and what can be done with a plan for them. The caller holds the locks.
import {
  type Changeset,
  type FileConflict,
  HgError,
  type Repository,
  type Rewrite,
  toText,
} from "amalgam-hg";
import { baseOf, changesetOf, subjectOf } from "../plan/changesets.ts";
import { initialRules } from "../plan/initial-rules.ts";
import { type Histedit, keepPlan } from "../plan/plan.ts";
import { editableRange } from "../plan/range.ts";
import { startHistedit } from "../running/run.ts";
import { tryPlan } from "../running/trial.ts";
import { answerConflict, showConflicts } from "./answers.ts";
import { checkPieces, withPieces } from "./pieces.ts";
import type { ConflictedFile, DescribedRow, Draft, Preview, Stack, Summary } from "./protocol.ts";
import { type RowRule, rulesFromRows } from "./rules.ts";

const FILES_NAMED = 4;
const LONGEST_PATCH = 500_000;
/** Editing a message is how the page rewords, and it has no row for a base. */
const NOT_OFFERED = ["mess", "base"];

export interface WebOptions {
  readonly keep?: boolean;
  readonly autosquash?: boolean;
  readonly template?: string;
}

export class RepositoryMoved extends HgError {
  constructor() {
    super("state", "the repository has moved since this plan was opened");
  }
}

function summarize(changeset: Changeset): Summary {
  return { id: changeset.id, subject: subjectOf(changeset) };
}

function describe(repo: Repository, changeset: Changeset, verb: string): DescribedRow {
  const { id, message, user, files, bookmarks, tags } = changeset;
  return {
    id,
    verb: NOT_OFFERED.includes(verb) ? "pick" : verb,
    message,
    user,
    files: files.slice(0, FILES_NAMED),
    fileCount: files.length,
    names: [...bookmarks, ...tags.filter((tag) => tag !== "tip")],
    topic: repo.ui.fromLocal(repo.render("{topic}", changeset)),
    instabilities: repo.render("{instabilities}", changeset).split(" ").filter(Boolean),
  };
}

/** It keeps hashes alone, since other commands may strip and renumber changesets between two calls. */
export class StackEditor {
  stack: Stack;
  private head = "";
  private rootId = "";
  private onConflict: ((conflict: FileConflict) => void) | undefined;

  constructor(
    private readonly histedit: Histedit,
    root: Changeset,
    private readonly options: WebOptions,
  ) {
    this.stack = this.load(root);
    histedit.repo.hooks.fileConflict.tap("histedit", (conflict) => this.onConflict?.(conflict));
  }

  get firstDraft(): Draft {
    return { rows: this.stack.rows.map(({ id, verb }) => ({ id, verb })), answers: {} };
  }

  /** Whether the history has been edited since the stack was loaded, by us or by another command. */
  get hasMoved(): boolean {
    const { repo } = this.histedit;
    return repo.workingCopy.parent.id !== this.head || !repo.find(this.head);
  }

  /** The changesets from the base up to the working copy's parent as it is now. */
  currentChangesets(): Summary[] {
    return this.aboveBase().map(summarize);
  }

  /** Takes the changesets that are between the base and the working copy now, but for those made public. */
  catchUp(): void {
    const root = this.aboveBase().find(({ phase }) => this.options.keep || phase !== "public");
    if (!root) {
      throw new HgError("state", "the working copy is no longer above the changesets of this plan", {
        hint: `go back with 'hg update ${this.head.slice(0, 12)}', or cancel`,
      });
    }
    this.stack = this.load(root);
  }

  changeset(id: unknown): Changeset {
    const row = this.stack.rows.find((candidate) => candidate.id === id);
    if (!row) throw new HgError("input", "no such changeset is in the plan");
    return changesetOf(this.histedit.repo, row.id);
  }

  patchOf(to: Changeset): string {
    const { repo } = this.histedit;
    const patch = repo.patches.make({ from: baseOf(repo, to), to });
    const rest = patch.length > LONGEST_PATCH ? "\n(The rest is left out.)" : "";
    return toText(patch.subarray(0, LONGEST_PATCH)).toWellFormed() + rest;
  }

  /** Throws whatever would refuse the plan now. */
  check({ rows }: Draft): RowRule[] {
    if (this.hasMoved) throw new RepositoryMoved();
    editableRange(this.histedit, this.root, this.options);
    const rules = rulesFromRows(this.histedit, rows, this.stack.rows);
    checkPieces(this.histedit, rules);
    return rules;
  }

  preview(draft: Draft): Preview {
    let rules = this.check(draft);
    const rowRules = rules;
    const met: {
      readonly source: string;
      readonly isAnswered: boolean;
      readonly file: Omit<ConflictedFile, "row">;
    }[] = [];
    this.onConflict = (conflict) => {
      const file = { path: conflict.path, conflicts: showConflicts(conflict) };
      met.push({ source: conflict.source.id, isAnswered: answerConflict(conflict, draft.answers), file });
    };
    const prepare = (rewrite: Rewrite) => {
      const prepared = withPieces(this.histedit, rewrite, rowRules);
      rules = [...prepared.rules];
      return prepared;
    };
    const base = baseOf(this.histedit.repo, this.root);
    const { conflicts, graph, emptied, differing } = tryPlan(this.histedit, base, rules, prepare);
    const [first] = conflicts;
    const stepOf = new Map(rules.map(({ id }, step) => [id, step]));
    return {
      conflicts: conflicts.map(({ step, paths }) => ({ id: rowRules[step].id, row: rules[step].row, paths })),
      // After the first open conflict nothing is certain, and a merge tool may have settled others by itself.
      files: met.flatMap(({ source, isAnswered, file }) => {
        const step = stepOf.get(source) ?? -1;
        const isOpen = step === first?.step && first.paths.includes(file.path);
        return step >= 0 && (isAnswered || isOpen) ? { ...file, row: rules[step].row } : [];
      }),
      changesets: graph.filter(({ id }) => id !== base.id).length,
      emptied: emptied.filter((step) => step < (first?.step ?? rules.length)).map((step) => rules[step].row),
      differing: first ? [] : differing,
      changesNothing: this.changesNothing(rowRules),
    };
  }

  apply(rules: RowRule[], { answers }: Draft): void {
    this.onConflict = (conflict) => void answerConflict(conflict, answers);
    keepPlan(this.histedit, rules);
    const prepare = (rewrite: Rewrite) => withPieces(this.histedit, rewrite, rules);
    startHistedit(this.histedit, this.root, rules, { ...this.options, prepare });
  }

  private get root(): Changeset {
    return changesetOf(this.histedit.repo, this.rootId);
  }

  private changesNothing(rules: readonly RowRule[]): boolean {
    const { repo } = this.histedit;
    const parentOf = (id: string) => baseOf(repo, changesetOf(repo, id)).id;
    return rules.every(
      ({ id, verb, part }, step) =>
        verb === "pick" && !part && (step === 0 ? id === this.rootId : parentOf(id) === rules[step - 1].id),
    );
  }

  private aboveBase(): Changeset[] {
    const { repo } = this.histedit;
    const { parent } = repo.workingCopy;
    if (!this.stack.base) return repo.query`::${parent}`;
    const base = repo.find(this.stack.base.id);
    return base ? repo.query`${base}::${parent} - ${base}` : [];
  }

  private load(root: Changeset): Stack {
    const { repo, verbs } = this.histedit;
    const rules = initialRules(
      this.histedit,
      editableRange(this.histedit, root, this.options),
      this.options.autosquash,
    );
    this.head = repo.workingCopy.parent.id;
    this.rootId = root.id;
    return {
      root: repo.root,
      base: root.parents[0] && summarize(root.parents[0]),
      rows: rules.map(({ id, verb }) => describe(repo, changesetOf(repo, id), verb)),
      verbs: verbs.all
        .filter(({ name }) => !NOT_OFFERED.includes(name))
        .map(({ name, help }) => ({ name, help })),
    };
  }
}
