// `.hg/graftstate`: a line with the version, 1, and then a CBOR map whose keys and strings are byte strings.
// `nodes` holds hexadecimal hashes and `newnodes` binary ones. The oldest form is one hash to a line.
import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId } from "@amalgam/base/node-id";
import { splitLines } from "@amalgam/base/strings";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { decode, encode } from "cborg";

export const GRAFT_STATE = "graftstate";
const HEADER = "1\n";

/** The options that hold for the whole series, as the user typed them. */
export interface GraftSettings {
  readonly user?: string;
  readonly date?: string;
  readonly base?: string;
  readonly log?: boolean;
  readonly noCommit?: boolean;
}

export interface GraftState extends GraftSettings {
  /** The first of them is in the working copy, in conflict. */
  readonly remaining: readonly NodeId[];
  /** Unknown in the oldest form. */
  readonly created?: readonly NodeId[];
}

export function formatGraftState(state: GraftState): Buffer {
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
  return Buffer.concat([toBytes(HEADER), encode(new Map(entries))]);
}

function parse(contents: Buffer): GraftState {
  if (toText(contents, 0, HEADER.length) !== HEADER) return { remaining: splitLines(toText(contents)) };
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

export function readGraftState(repo: WorkingRepository): GraftState {
  const contents = repo.metadata.read(GRAFT_STATE);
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
  if (state.remaining.length === 0 || !state.remaining.every(isNodeId)) throw damaged();
  return state;
}
