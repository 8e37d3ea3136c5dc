// Makes changesets from patches.
import { parseDate } from "@amalgam/base/dates";
import { HgError, isHgError } from "@amalgam/base/errors";
import { isNodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import { trim } from "@amalgam/base/strings";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { matchExactly } from "@amalgam/match/matcher";
import { parsePatch } from "@amalgam/text/patch/parse";
import type { DescribedPatch } from "@amalgam/text/patch/series";
import { updateAndReport } from "../checkout/checkout.ts";
import { withCommitMessage } from "../commit/message.ts";
import { commitWorkingCopy } from "../commit/working-copy.ts";
import { writeChangeset } from "../commit/write.ts";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { type Authorship, defaultDate, defaultUser } from "../history/authorship.ts";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import { subbranchExtra, subbranchPolicy } from "../history/subbranches.ts";
import { unknownRevision } from "../names/lookup.ts";
import type { NamedHistory } from "../names/named-history.ts";
import type { Phase } from "../storage/phase.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { patchChangeset } from "./in-memory.ts";
import { followPatchedState, warnOfPatchedState } from "./nested.ts";
import { patchWorkingCopy, preflightPatches, type WorkingPatchOptions } from "./working-copy.ts";

/** The message, user and date override the patch's. Text is in stored form. */
export interface ImportOptions extends WorkingPatchOptions, Authorship {
  /** `commit` goes through the working copy, `apply` stops there, and `bypass` leaves it alone. */
  readonly mode: "commit" | "apply" | "bypass";
  readonly message?: string;
  readonly phase?: Phase;
  readonly edit?: boolean;
  /** Uses the patch's parents and branch, and insists on getting its hash. */
  readonly exact?: boolean;
  readonly importBranch?: boolean;
  /** Commits even if some hunks fail. */
  readonly partial?: boolean;
}

export interface ImportResult {
  readonly changeset?: Changeset;
  readonly message: string;
  readonly hasRejects: boolean;
}

type Parents = readonly [Changeset, Changeset];

function parentsFor(repo: EvolvingHistory, patch: DescribedPatch, current: Parents, exact = false): Parents {
  const [first, second] = patch.parents.map(trim);
  const isKnown = (id: string) => isNodeId(id) && repo.has(id);
  if (exact) {
    if (!patch.id || !first) throw new HgError("input", "not a Mercurial patch");
    const unknown = [first, second ?? NULL_ID].find((id) => !isKnown(id));
    if (unknown !== undefined) throw unknownRevision(unknown);
    return [repo.changeset(first), repo.changeset(second ?? NULL_REV)];
  }
  if (second === undefined) return current;
  // A merge is recreated only on top of its own first parent.
  if (first === current[0].id && isKnown(second)) return [current[0], repo.changeset(second)];
  repo.ui.warn(
    "warning: import the patch as a normal revision\n(use --exact to import the patch as a merge)\n",
  );
  return current;
}

function describe(repo: History, patch: DescribedPatch, options: ImportOptions) {
  const { ui } = repo;
  const stored = (text: string | undefined) => (text ? ui.encoding.fromLocal(text) : undefined);
  const field = `${subbranchPolicy(repo)?.patchField} `;
  const subbranch = stored(patch.header?.find((line) => line.startsWith(field))?.slice(field.length));
  return {
    extra: subbranch || options.exact ? subbranchExtra(repo, trim(subbranch ?? "")) : undefined,
    message: options.message || (stored(trim(patch.message)) ?? ""),
    user: options.user ?? stored(patch.user),
    date: options.date ?? (patch.date ? parseDate(patch.date, ui.env) : undefined),
    branch: options.exact || options.importBranch ? (stored(patch.branch) ?? "default") : undefined,
    phase: options.phase,
  };
}

function importInMemory(
  repo: NamedHistory,
  patch: DescribedPatch,
  parents: Parents,
  options: ImportOptions,
): ImportResult {
  const { branch = parents[0].branch, user, date, ...described } = describe(repo, patch, options);
  const planned = {
    ...described,
    parents: parents[1].isNull ? [parents[0]] : parents,
    files: patchChangeset(parents[0], parsePatch(patch.diff), options),
    user: user ?? defaultUser(repo),
    date: date ?? defaultDate(repo),
    extra: { branch, ...described.extra },
  };
  const editing = options.exact ? undefined : { form: "import.bypass" };
  const changeset = withCommitMessage(repo, planned, editing, (edited) => writeChangeset(repo, edited));
  return { changeset, message: changeset.message, hasRejects: false };
}

function importThroughWorkingCopy(
  repo: WorkingRepository,
  patch: DescribedPatch,
  [first, second]: Parents,
  options: ImportOptions,
): ImportResult {
  const { workingCopy } = repo;
  const { branch, ...described } = describe(repo, patch, options);
  if (first.id !== workingCopy.parent1.id) updateAndReport(repo, first, { clean: true });
  const prepare = () => {
    if (second.id !== workingCopy.parent2.id) workingCopy.setParents(first.id, second.id);
    if (branch !== undefined) workingCopy.setBranch(branch);
  };
  const touched = new Set<string>();
  let hasRejects = false;
  try {
    patchWorkingCopy(repo, patch.diff, touched, options, (patches) => {
      preflightPatches(repo, [patches], options);
      prepare();
    });
  } catch (error) {
    if (!options.partial || !isHgError(error, "state")) throw error;
    hasRejects = true;
  }
  // Otherwise, as in Mercurial, the commit records nested repositories where they were.
  if (options.exact) followPatchedState(workingCopy, touched);
  else if (options.mode === "commit") warnOfPatchedState(workingCopy, touched);
  if (options.mode === "apply") return { message: described.message, hasRejects };
  const form = second.isNull ? "import.normal.normal" : "import.normal.merge";
  const changeset = commitWorkingCopy(repo, {
    ...described,
    matcher:
      options.exact || !second.isNull
        ? undefined
        : matchExactly([...touched].filter((path) => workingCopy.dirstate.get(path))),
    editing: options.exact ? undefined : { form, always: options.edit },
    allowEmpty: options.partial || undefined,
  });
  return { changeset, message: described.message, hasRejects };
}

/** Finds the obstacles to a whole series before its first patch changes a file or opens an editor. */
export function preflightImport(
  repo: WorkingRepository,
  series: readonly DescribedPatch[],
  options: ImportOptions,
): void {
  // An exact import moves the working copy for each patch, and another program has its own idea of a patch.
  if (series.length < 2 || options.mode === "bypass" || options.exact || repo.config.string("ui", "patch"))
    return;
  // A malformed patch is reported in its turn.
  preflightPatches(
    repo,
    series.map(({ diff }) => unlessUnreadable(() => parsePatch(diff)) ?? []),
    options,
  );
}

/**
 * Imports one patch. The caller holds the locks and, unless nothing is committed, a transaction.
 *
 * @param base The changeset to build on when bypassing the working copy, instead of that one's parents.
 */
export function importPatch(
  repo: WorkingRepository,
  patch: DescribedPatch,
  options: ImportOptions,
  base?: Changeset,
): ImportResult {
  const { parent1, parent2 } = repo.workingCopy;
  const parents = parentsFor(
    repo,
    patch,
    base ? [base, repo.changeset(NULL_REV)] : [parent1, parent2],
    options.exact,
  );
  const result = (options.mode === "bypass" ? importInMemory : importThroughWorkingCopy)(
    repo,
    patch,
    parents,
    options,
  );
  if (options.exact && options.mode === "apply")
    repo.ui.warn("warning: can't check exact import with --no-commit\n");
  else if (options.exact && result.changeset?.id !== trim(patch.id ?? "")) {
    throw new HgError("abort", "patch is damaged or loses information");
  }
  const named = trim(patch.id ?? "");
  if (result.changeset) repo.hooks.patchImported.call(result.changeset, isNodeId(named) ? named : undefined);
  return result;
}
