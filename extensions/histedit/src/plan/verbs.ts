import {
  type Changeset,
  type CommitOptions,
  HgError,
  type HisteditStep,
  type HisteditVerb,
} from "amalgam-hg";
import { baseOf } from "./changesets.ts";
import { concludeFold } from "./fold.ts";
import type { Step } from "./state.ts";

export interface RuleContext extends HisteditStep {
  readonly verb: string;
  /** What the rule builds on. */
  readonly parent: Changeset;
  /** Takes the place of the editor. */
  readonly message?: string;
  readonly nextVerb: string | undefined;
  /** Notes a replacement at once, so that an abort knows of it even if the rule gets no further. */
  record(step: Step): void;
}

/** What the next rule builds on, and what has replaced what. */
export interface RuleResult {
  readonly parent: Changeset;
  readonly replacements: readonly Step[];
}

/** A rule runs as `start`, `commit`, `conclude`. After a stop, `--continue` runs the last two. */
export interface Verb {
  readonly name: string;
  readonly shortName?: string;
  readonly help: string;
  /** Gives the result at once, if there is nothing to merge or commit. */
  shortcut?(context: RuleContext): RuleResult | undefined;
  /** Brings the changes in. */
  start(context: RuleContext): void;
  commit(context: RuleContext): void;
  conclude(context: RuleContext): RuleResult;
}

export function refuseChanges(): never {
  throw new HgError("state", "working copy has pending changes", {
    hint: "amend, commit, or revert them and run histedit --continue, or abort with histedit --abort",
  });
}

export function mergeIn({ rewrite, changeset }: RuleContext): readonly string[] {
  return rewrite.merge(changeset, {
    labels: ["already edited", "current change", "parent of current change"],
  });
}

function apply(context: RuleContext): void {
  const { repo, rewrite, changeset, verb } = context;
  rewrite.checkout(context.parent);
  if (mergeIn(context).length === 0) return;
  repo.workingCopy.setBranch(changeset.branch);
  throw new HgError("intervention", `Fix up the change (${verb} ${changeset.shortId})`, {
    hint: "hg histedit --continue to resume",
  });
}

function applyAndStop(context: RuleContext): never {
  const { shortId } = context.changeset;
  context.rewrite.materialize();
  context.repo.workingCopy.update(context.parent, { report: true });
  mergeIn(context);
  // Where the changeset has not moved, nothing was merged, and there is nothing for `hg resolve` to show.
  if (context.changeset.parents[0]?.id === context.parent.id) context.repo.workingCopy.clearMergedFiles();
  throw new HgError("intervention", `Editing (${shortId}), commit as needed now to split the change`, {
    hint: `to edit ${shortId}, \`hg histedit --continue\` after making changes`,
  });
}

function commitOptions({ repo, changeset }: RuleContext): CommitOptions {
  return {
    message: changeset.message,
    user: changeset.user,
    date: repo.config.boolean("rewrite", "update-timestamp") ? undefined : changeset.date,
    extra: { ...changeset.extra, histedit_source: changeset.id },
    phase: changeset.phase,
  };
}

function commitWith(changes: (context: RuleContext) => Partial<CommitOptions>): Verb["commit"] {
  return (context) => context.rewrite.commit({ ...commitOptions(context), ...changes(context) });
}

function askFor(editForm: string) {
  return ({ message }: RuleContext): Partial<CommitOptions> =>
    message === undefined ? { editForm } : { message };
}

function concludeReplacement({ repo, ui, rewrite, changeset, parent }: RuleContext): RuleResult {
  const result = rewrite.parent;
  // The user may have committed the same changeset again, and more on top of it.
  const isInPlace = baseOf(repo, changeset).id === parent.id && changeset.isAncestorOf(result);
  if (result.id === changeset.id || isInPlace) return { parent: result, replacements: [] };
  const isEmpty = result.id === parent.id;
  if (isEmpty) ui.warn(`${changeset.shortId}: skipping changeset (no changes)\n`);
  return { parent: result, replacements: [{ old: changeset.id, successors: isEmpty ? [] : [result.id] }] };
}

const REPLACING = { start: apply, commit: commitWith(() => ({})), conclude: concludeReplacement };

const FOLDING = {
  start: apply,
  commit: commitWith(({ changeset }) => ({
    message: `fold-temp-revision ${changeset.shortId}`,
    date: changeset.date,
  })),
  conclude: concludeFold,
};

const BUILT_IN: readonly Verb[] = [
  {
    ...REPLACING,
    name: "pick",
    shortName: "p",
    help: "keep the changeset",
    shortcut({ changeset, parent, repo }) {
      const staysInPlace = baseOf(repo, changeset).id === parent.id;
      return staysInPlace ? { parent: changeset, replacements: [] } : undefined;
    },
  },
  {
    ...REPLACING,
    name: "edit",
    shortName: "e",
    help: "stop with its changes uncommitted, to alter or split them",
    start: applyAndStop,
    commit: commitWith(askFor("histedit.edit")),
  },
  {
    ...REPLACING,
    name: "mess",
    shortName: "m",
    help: "reword its message",
    commit: commitWith(askFor("histedit.mess")),
  },
  {
    ...FOLDING,
    name: "fold",
    shortName: "f",
    help: "combine it with the line above, and edit both messages",
  },
  {
    ...FOLDING,
    name: "roll",
    shortName: "r",
    help: "combine it with the line above, whose message and date stay",
  },
  {
    ...REPLACING,
    name: "drop",
    shortName: "d",
    help: "remove it from history",
    shortcut: ({ changeset, parent }) => ({ parent, replacements: [{ old: changeset.id, successors: [] }] }),
  },
  {
    ...REPLACING,
    name: "base",
    shortName: "b",
    help: "build the following lines on this changeset, which is not one of those listed",
    shortcut({ rewrite, changeset }) {
      rewrite.checkout(changeset);
      return { parent: changeset, replacements: [] };
    },
    commit: refuseChanges,
    conclude: ({ rewrite }) => ({ parent: rewrite.parent, replacements: [] }),
  },
];

function fromExtension(verb: HisteditVerb): Verb {
  const settled = <Result>(result: Result): Result => {
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new HgError("abort", `the verb '${verb.name}' gave a promise, but must be synchronous`);
  };
  return {
    name: verb.name,
    shortName: verb.shortName,
    help: verb.help,
    start: apply,
    commit(context) {
      const proposed = { ...commitOptions(context), message: context.message ?? context.changeset.message };
      context.rewrite.commit(settled(verb.describe?.(context, proposed)) ?? proposed);
    },
    conclude(context) {
      settled(verb.afterCommit?.(context));
      return concludeReplacement(context);
    },
  };
}

export class VerbTable {
  readonly all: readonly Verb[];

  constructor(contributed: readonly HisteditVerb[]) {
    this.all = [...BUILT_IN, ...contributed.map(fromExtension)];
  }

  find(name: string): Verb | undefined {
    return this.all.find((verb) => verb.name === name || verb.shortName === name);
  }

  get(name: string): Verb {
    const verb = this.find(name);
    if (!verb) throw new HgError("parse", `unknown action "${name}"`);
    return verb;
  }
}

export function isFolding(verb: string): boolean {
  return verb === "fold" || verb === "roll";
}
