// From commits to changesets.
import { type ArrivingChangeset, type Changeset, type FileFlag, HgError } from "amalgam-hg";
import { parseCommit } from "../formats/commit.ts";
import { describeCommit } from "../formats/metadata.ts";
import { SOURCES, STATE } from "../formats/submodules.ts";
import {
  MODES,
  type ObjectStream,
  readChanges,
  SUBMODULE_MODE,
  type TreeChange,
  withObjects,
} from "../git/objects.ts";
import { runsOf } from "../git/program.ts";
import type { Mirror } from "../mirror/mirror.ts";
import { type Files, SubmoduleImport } from "./import-submodules.ts";
import { isInvalidInMercurial, keepsInvalidPath } from "./paths.ts";
import type { PendingCommit } from "./pending.ts";
import { guessCopies, type RenameSettings, renameSettings } from "./renames.ts";

const COMMITS_AT_ONCE = 1000;

type Add = (changeset: ArrivingChangeset) => Changeset;
type OnConverted = (commit: string, changeset: Changeset) => void;

interface Step extends PendingCommit {
  readonly changes: readonly TreeChange[];
  /** The changes whose contents are read. Any other file is as the second parent has it. */
  readonly fresh: ReadonlySet<TreeChange>;
}

export function flagOf(mode: string): FileFlag {
  return mode === MODES.x ? "x" : mode === MODES.l ? "l" : "";
}

function stepsOf(mirror: Mirror, commits: readonly PendingCommit[]): Step[] {
  const sides = ({ id, parents }: PendingCommit) =>
    (parents.length === 2 ? parents : [parents.at(0)]).map((parent) => [id, parent] as const);
  const lists = readChanges(mirror.git, commits.flatMap(sides)).values();
  return commits.map((commit) => {
    const changes = lists.next().value ?? [];
    const fromSecond = commit.parents.length === 2 ? lists.next().value : undefined;
    const differing = fromSecond && new Set([SOURCES, STATE, ...fromSecond.map(({ path }) => path)]);
    const isFresh = ({ path, after }: TreeChange) =>
      after &&
      after.mode !== SUBMODULE_MODE &&
      (!differing || differing.has(path) || isInvalidInMercurial(mirror, path));
    return { ...commit, changes, fresh: new Set(changes.filter(isFresh)) };
  });
}

/** The conversion of commits whose objects come from one run of `git`. */
class Batch {
  private readonly submodules: SubmoduleImport;
  private readonly renames: RenameSettings | undefined;

  constructor(
    private readonly mirror: Mirror,
    private readonly steps: readonly Step[],
    private readonly add: Add,
  ) {
    this.submodules = new SubmoduleImport(
      mirror.git,
      steps.map(({ id }) => id),
    );
    this.renames = renameSettings(mirror.repo.config);
  }

  run(onConverted: OnConverted): void {
    const { mirror, steps } = this;
    const names = steps.flatMap(({ id, fresh }) => [
      id,
      ...Array.from(fresh, ({ after }) => after?.id ?? ""),
    ]);
    withObjects(mirror.git, names, (objects) => {
      for (const step of steps) {
        const changeset = this.convert(step, objects);
        mirror.map.add(step.id, changeset.id);
        onConverted(step.id, changeset);
      }
    });
  }

  private convert(step: Step, objects: ObjectStream): Changeset {
    const { mirror, renames } = this;
    const parents = step.parents.map((parent) => {
      const changeset = mirror.changesetOf(parent);
      if (changeset) return changeset;
      throw new HgError("abort", `the parent ${parent} of Git commit ${step.id} has no changeset`);
    });
    const {
      user,
      date,
      message,
      extra,
      copies: recorded,
    } = describeCommit(parseCommit(objects.require(step.id)));
    const [base] = step.parents;
    const copies =
      recorded ?? (renames && base ? guessCopies(mirror.git, base, step.changes, renames) : undefined);
    const files = this.filesOf(step, parents, objects, copies);
    const add = (pair: readonly Changeset[], own: ArrivingChangeset["extra"]) =>
      this.add({ user, date, message, files, parents: pair, extra: own });
    if (parents.length <= 2) return add(parents, extra);
    // The further parents are merged into one, from the last.
    const gathered = parents
      .slice(1)
      .reduceRight((later, parent) => add([parent, later], { "hg-git": "octopus" }));
    return add([parents[0], gathered], { ...extra, "hg-git": "octopus-done" });
  }

  private filesOf(
    { id, changes, fresh }: Step,
    [first = this.mirror.repo.nullChangeset, second]: readonly Changeset[],
    objects: ObjectStream,
    copies: ReadonlyMap<string, string> | undefined,
  ): Files {
    const { mirror } = this;
    const files: Files = new Map();
    const links = new Map<string, string | undefined>();
    for (const change of changes) {
      const { path, before, after } = change;
      const copySource = copies?.get(path);
      const read = after && fresh.has(change) ? objects.require(after.id) : undefined;
      if (isInvalidInMercurial(mirror, path) && !(after ? keepsInvalidPath(mirror, path) : first.file(path)))
        continue;
      if (before?.mode === SUBMODULE_MODE) links.set(path, undefined);
      else if (before) files.set(path, null);
      if (after?.mode === SUBMODULE_MODE) links.set(path, after.id);
      else if (after) {
        const contents = read ?? (copySource === undefined ? undefined : second.file(path)?.read());
        files.set(path, contents ? { contents, flag: flagOf(after.mode), copySource } : second);
      }
    }
    this.submodules.addTo(files, id, first, links);
    return files;
  }
}

/** Converts commits whose parents come before them or have changesets. The caller saves the map. */
export function importCommits(
  mirror: Mirror,
  commits: readonly PendingCommit[],
  add: Add,
  onConverted: OnConverted,
): void {
  for (const run of runsOf(commits, COMMITS_AT_ONCE))
    new Batch(mirror, stepsOf(mirror, run), add).run(onConverted);
}
