import { createHash } from "node:crypto";
import {
  type Changeset,
  type CommandCall,
  defineCommand,
  findChangesets,
  type OptionValues,
  type Repository,
  toBytes,
} from "amalgam-hg";
import { DRY_RUN, refusal } from "../shared/options.ts";
import { reportPlace } from "../shared/reports.ts";
import { backwardsToChange, forwards, IDENTICAL, oldestFirst, reachedBy } from "../shared/versions.ts";
import { copyEach, DIVERGING } from "./copies.ts";
import { mostPrivate } from "./folding.ts";

const OPTIONS = {
  to: { type: "list", valueName: "REV", help: "bring back these obsolete changesets" },
  asDivergence: { type: "boolean", help: "leave their present successors in place" },
  exact: { type: "boolean", help: "do not bring back their obsolete ancestors too" },
  from: { type: "list", valueName: "REV", help: "bring back the predecessors of these" },
  keep: { short: "k", type: "boolean", help: "leave the files of the working copy as they are" },
  ...DRY_RUN,
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

/** Changesets that come back, and those that they take the place of. */
interface Exchange {
  readonly targets: Changeset[];
  readonly current: readonly Changeset[];
}

/** All that was folded together with a target, since the result of the fold is going. */
function foldedWith(repo: Repository, target: Changeset): Changeset[] {
  const { obsolescence } = repo;
  const foldOf = ({ metadata }: ReturnType<typeof obsolescence.markersTo>[number]) =>
    new Map(metadata).get("fold-id");
  const later = reachedBy(forwards(repo), [target.id]);
  const folds = [target.id, ...later].flatMap((id) => obsolescence.markersFrom(id)).filter(foldOf);
  const members = folds.flatMap((fold) =>
    obsolescence.markersTo(fold.successors[0]).filter((each) => foldOf(each) === foldOf(fold)),
  );
  return findChangesets(
    repo,
    members.map(({ predecessor }) => predecessor).filter((id) => !later.has(id)),
  );
}

/** The nearest that the repository has. */
function predecessorsOf(repo: Repository, { id }: Changeset): Changeset[] {
  return findChangesets(
    repo,
    reachedBy(backwardsToChange(repo), [id], (each) => repo.find(each) !== undefined),
  );
}

function targetsOf({ repo, options }: Call): Changeset[] {
  const from =
    options.from.length > 0 ? repo.revs(options.from) : options.to.length > 0 ? [] : repo.query`parents()`;
  const named = [
    ...(options.to.length > 0 ? repo.revs(options.to) : []),
    ...from.flatMap((each) => predecessorsOf(repo, each)),
  ];
  if (named.length === 0) throw refusal("no revision to rewind to");
  const parts = options.asDivergence ? named : named.flatMap((each) => [each, ...foldedWith(repo, each)]);
  const reached = options.exact ? parts : repo.withHidden(() => repo.query`obsolete() & ::${parts}`);
  const targets = oldestFirst(reached).filter(({ obsolete }) => obsolete);
  for (const target of targets) {
    const later = reachedBy(forwards(repo), [target.id]);
    const clash = options.asDivergence
      ? undefined
      : targets.find(({ id }) => id !== target.id && later.has(id));
    if (clash)
      throw refusal(
        `not rewinding, ${clash.shortId} is a successor of ${target.shortId}`,
        "pick only one of these changesets, possibly with --exact",
      );
  }
  return targets;
}

function exchangesOf({ repo, options }: Call, targets: readonly Changeset[]): Exchange[] {
  const exchanges = new Map<string, Exchange>();
  for (const target of targets) {
    const [current = [], rival] = options.asDivergence ? [] : repo.obsolescence.latestVersionsOf(target);
    if (rival)
      throw refusal(
        `rewind confused by divergence on ${target.shortId}`,
        'solve divergence first or use "--as-divergence"',
      );
    const key = current.map(({ id }) => id).join() || target.id;
    exchanges.set(key, { current, targets: [...(exchanges.get(key)?.targets ?? []), target] });
  }
  return [...exchanges.values()];
}

/** What makes the copy's hash its own: the original, and who has brought it back when. */
function noiseFor({ repo, ui, config }: Call, old: Changeset): string {
  const { time, offset } = ui.parseDate(config.string("devel", "default-date") || "now");
  const earlier = repo.obsolescence.markersFrom(old.id).filter(({ flags }) => flags & IDENTICAL).length;
  const text = ["", ui.username(), Math.floor(time), offset, ...(earlier > 0 ? [earlier] : [])].join("\0");
  return createHash("sha256").update(Buffer.from(old.id, "hex")).update(toBytes(text)).digest("hex");
}

function rewind(call: Call): void {
  const { repo, ui, options } = call;
  repo.requireNoUnfinishedState();
  if (!options.keep) repo.workingCopy.requireClean();
  const targets = targetsOf(call);
  const exchanges = exchangesOf(call, targets);
  const names = (changesets: readonly Changeset[]) => changesets.map(({ shortId }) => shortId).join(" ");
  if (options.dryRun) {
    for (const each of exchanges)
      ui.status(
        `rewinding ${names(each.current) || "a pruned commit"} to ${each.targets.length} changesets: ${names(each.targets)}\n`,
      );
    return;
  }
  const going = oldestFirst(exchanges.flatMap(({ current }) => current));
  repo.requireRewritable(going, "rewind");
  const origin = repo.workingCopy.parent;
  // What the user has made secret since stays so.
  const phases = new Map(
    exchanges.flatMap(({ current, targets }) =>
      targets.map((old) => [old.id, mostPrivate([old, ...current])]),
    ),
  );
  repo.rewrite({ operation: "rewind", allowDirty: options.keep }, (rewrite) => {
    const copyOf = copyEach(rewrite, targets, (old) => ({
      date: old.date,
      phase: phases.get(old.id),
      extra: { "__rewind-hash__": noiseFor(call, old) },
    }));
    rewrite.supersede(
      targets.map((old) => ({ old: [old], successors: [copyOf(old)] })),
      { flags: IDENTICAL },
    );
    const replacements = exchanges.flatMap(({ current, targets }) => {
      const successors = targets.map(copyOf);
      const groups = successors.length > 1 ? current.map((old) => [old]) : [current];
      return groups.filter((old) => old.length > 0).map((old) => ({ old, successors }));
    });
    rewrite.supersede(replacements);
    const home =
      replacements.find(({ old }) => old.some(({ id }) => id === origin.id))?.successors.at(-1) ??
      copyOf(origin);
    rewrite.checkout(options.keep ? origin : home);
    if (!options.keep) return;
    rewrite.materialize();
    repo.workingCopy.moveParent(home);
  });
  ui.status(`rewound to ${targets.length} changesets\n`);
  if (going.length > 0) ui.status(`(${going.length} changesets obsoleted)\n`);
  if (!options.keep && repo.workingCopy.parent.id !== origin.id) reportPlace(repo);
}

export default defineCommand({
  name: "rewind",
  summary: "bring back earlier versions of changesets",
  usage: "[OPTION]... [--to REV]... [--from REV]...",
  examples: { "hg rewind": "go back to this changeset's last version" },
  description: `Makes copies of obsolete changesets, which replace their present successors. By default it goes one \
version back from the working copy's parent. Obsolete ancestors come back too unless --exact is given, and so does all \
that was folded together with a changeset.

Since this only adds changesets and markers, it also takes back a rewrite that has been pushed.`,
  options: OPTIONS,
  arguments: { max: 0 },
  run: (call) => call.repo.withLock(() => call.config.withOverrides(DIVERGING, () => rewind(call))),
});
