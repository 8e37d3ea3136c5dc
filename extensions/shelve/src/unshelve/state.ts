// .hg/shelvedstate holds an unshelve that stopped at conflicts. Its first line is a version. Version 2 goes
// on with `key=value` lines; version 1 has only the values, in the order of `KEYS`.
import { HgError, type NewPlan, type Plan, type PlanCodec, type Repository, toText } from "amalgam-hg";

const FILE = "shelvedstate";
const KEYS = [
  "name",
  "originalwctx",
  "pendingctx",
  "parents",
  "nodestoremove",
  "branchtorestore",
  "keep",
  "activebook",
];
const NO_BOOKMARK = ":no-active-bookmark";

/** Where an unshelve has stopped. */
export interface Conflict {
  /** The origin with the changes that were uncommitted then. */
  readonly pending: string;
  /** The working copy's parents during the conflict: the pending and the shelved changeset. */
  readonly parents: readonly string[];
  readonly branchToRestore: string | undefined;
}

export interface UnshelveData {
  /** Leaves the shelf in place. */
  readonly keep?: boolean;
  /** What the user does not pick stays shelved. */
  readonly interactive?: boolean;
  /** The one that was active. */
  readonly bookmark: string | undefined;
  conflict?: Conflict;
  /** Whether some of the changes are still shelved, once the step has ended. */
  isPartial?: boolean;
}

/** Its one step is the name of a shelf, and what it has created is temporary. */
export type UnshelvePlan = Plan<string, UnshelveData>;

/** The file is damaged, or names changesets that are gone. */
export class DamagedState extends HgError {
  constructor() {
    super("abort", "corrupted shelved state file", {
      hint: "please run hg unshelve --abort to abort unshelve operation",
    });
  }
}

function parse(repo: Repository, contents: Uint8Array): NewPlan<string, UnshelveData> {
  const [version, ...lines] = toText(contents).split(/\r\n?|\n/);
  if (version !== "1" && version !== "2") throw new DamagedState();
  const values = new Map(
    lines.map((line, index) => {
      const [key, ...value] = version === "1" ? [KEYS[index], line] : line.split("=");
      return [key, value.join("=")];
    }),
  );
  const [name, original, pending, parents, temporary, branch, keep, bookmark] = KEYS.map(
    (key) => values.get(key) ?? "",
  );
  const splitWords = (text: string) => text.match(/\S+/g) ?? [];
  const isPresent = (id: string) => /^[0-9a-f]{40}$/.test(id) && repo.find(id) !== undefined;
  const needed = [original, pending, ...splitWords(parents)];
  if (!name || needed.length < 4 || !needed.every(isPresent)) throw new DamagedState();
  const { ui } = repo;
  const data = {
    keep: keep === "keep",
    interactive: values.get("interactive") === "interactive",
    bookmark: bookmark && bookmark !== NO_BOOKMARK ? ui.fromLocal(bookmark) : undefined,
    conflict: { pending, parents: splitWords(parents), branchToRestore: ui.fromLocal(branch) || undefined },
  };
  return { steps: [name], origin: original, created: splitWords(temporary).filter(isPresent), data };
}

function format(
  { ui }: Repository,
  { steps, cursor, origin, created, data }: UnshelvePlan,
): string | undefined {
  const { conflict } = data;
  if (!conflict || cursor === steps.length) return undefined;
  const values = [
    ...[steps[0], origin, conflict.pending, conflict.parents.join(" "), created.join(" ")],
    ui.toLocal(conflict.branchToRestore ?? ""),
    data.keep ? "keep" : "nokeep",
    ui.toLocal(data.bookmark ?? NO_BOOKMARK),
  ];
  const lines = KEYS.map((key, index) => `${key}=${values[index]}\n`);
  return `2\n${lines.join("")}${data.interactive ? "interactive=interactive\n" : ""}`;
}

export function unshelveCodec(repo: Repository): PlanCodec<string, UnshelveData> {
  return { file: FILE, format: (plan) => format(repo, plan), parse: (contents) => parse(repo, contents) };
}
