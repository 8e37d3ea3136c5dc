// `.hg/graftstate`: a line with the version, 1, and then a CBOR map whose keys and strings are byte strings.
// `nodes` holds hexadecimal hashes and `newnodes` binary ones. The oldest form is one hash to a line.
import { HgError, type Plan, type PlanCodec, toBytes, toText } from "amalgam-hg";
import { decode, encode } from "cborg";

export const GRAFT_STATE = "graftstate";
const HEADER = "1\n";

/** The options that hold for the whole series, as the user typed them. */
interface GraftSettings {
  readonly user?: string;
  readonly date?: string;
  readonly base?: string;
  readonly log?: boolean;
  readonly noCommit?: boolean;
}

export interface GraftData extends GraftSettings {
  /** As in Mercurial, only a conflict makes a graft an unfinished operation. */
  hasStopped?: boolean;
  /** The state was in the oldest form, which does not say what has been created. */
  readonly isOldForm?: boolean;
}

/** A step is the hash of a changeset to copy. */
export type GraftPlan = Plan<string, GraftData>;

interface GraftState extends GraftSettings {
  /** The first of them is in the working copy, in conflict. */
  readonly remaining: readonly string[];
  /** Unknown in the oldest form. */
  readonly created?: readonly string[];
}

function format(state: GraftState): string {
  const { user, date, base } = state;
  const fields = {
    base: base && toBytes(base),
    date: date && toBytes(date),
    log: state.log,
    newnodes: state.created?.map((id) => Buffer.from(id, "hex")),
    no_commit: state.noCommit,
    nodes: state.remaining.map(toBytes),
    user: user && toBytes(user),
  };
  const entries = Object.entries(fields).flatMap(([key, value]) =>
    value ? [[toBytes(key), value] as const] : [],
  );
  return HEADER + toText(encode(new Map(entries)));
}

function parse(contents: Uint8Array): GraftState {
  if (toText(contents.subarray(0, HEADER.length)) !== HEADER)
    return {
      remaining: toText(contents)
        .replace(/\r?\n$/, "")
        .split(/\r?\n/),
    };
  const decoded: Map<Uint8Array, unknown> = decode(contents.subarray(HEADER.length), { useMaps: true });
  const fields = new Map([...decoded].map(([key, value]) => [toText(key), value]));
  const list = (key: string) => fields.get(key) as Uint8Array[] | undefined;
  const text = (key: string) => (fields.has(key) ? toText(fields.get(key) as Uint8Array) : undefined);
  return {
    remaining: list("nodes")?.map((id) => toText(id)) ?? [],
    created: list("newnodes")?.map((id) => Buffer.from(id).toString("hex")),
    user: text("user"),
    date: text("date"),
    base: text("base"),
    log: fields.get("log") === true,
    noCommit: fields.get("no_commit") === true,
  };
}

function parseChecked(contents: Uint8Array): GraftState {
  const damaged = (cause?: unknown) =>
    new HgError("abort", `.hg/${GRAFT_STATE} is damaged`, {
      hint: "use 'hg graft --stop' to clear it",
      cause,
    });
  let state: GraftState;
  try {
    state = parse(contents);
  } catch (error) {
    throw damaged(error);
  }
  if (state.remaining.length === 0 || !state.remaining.every((id) => /^[0-9a-f]{40}$/.test(id)))
    throw damaged();
  return state;
}

export const GRAFT_CODEC: PlanCodec<string, GraftData> = {
  file: GRAFT_STATE,
  format({ steps, cursor, created, data }) {
    if (!data.hasStopped || cursor === steps.length) return undefined;
    return format({ ...data, remaining: steps.slice(cursor), created: data.isOldForm ? undefined : created });
  },
  parse(contents) {
    const { remaining, created, ...settings } = parseChecked(contents);
    const data = { ...settings, hasStopped: true, isOldForm: !created };
    return { steps: [...remaining], created: [...(created ?? [])], parent: created?.at(-1), data };
  },
};
