// The commands of the wire protocol, whatever carries them.

import { asBuffer, toText } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { splitOnce, splitWords } from "@amalgam/base/strings";
import { listKeys, pushKey } from "@amalgam/repo/bundle/keys";
import { servedBranchHeads, servedHeads } from "@amalgam/repo/bundle/race-checks";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { WireAnswer, WireCommand } from "@amalgam/repo/history/wire";
import { lookupRevision } from "@amalgam/repo/names/lookup";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { encodeKeys } from "@amalgam/store/bundle/payloads";
import { answerRangeHashes, HASH_KINDS } from "../markers/range-hashes.ts";
import type { Capabilities } from "../peer.ts";
import {
  COMMAND_ARGUMENTS,
  decodeIds,
  encodeBranchHeads,
  encodeCapabilities,
  escapeBatched,
  givenArguments,
  unescapeBatched,
  type WireArguments,
} from "../wire/encoding.ts";
import { servedRev } from "./bundle-for.ts";
import { cloneBundleManifest, inlineBundle, manifestWithoutInline } from "./clone-bundles.ts";
import { wireCapabilities } from "./offer.ts";
import { answerUnbundle } from "./receiving.ts";
import { answerGetBundle, answerLegacyChangegroup, answerStreamOut, answerWidening } from "./sending.ts";

export type Permission = "pull" | "push";

/** The other side, as the transport knows it. */
export interface Client {
  /** What hooks see as `HG_URL`, such as `remote:ssh:127.0.0.1`. */
  readonly url: string;
  /** What the transport adds to the repository's capabilities. */
  readonly capabilities: Capabilities;
  /** What it has said that it can do, such as `partial-pull` and `comp=zstd,zlib`. */
  readonly features: string[];
  /** Throws unless the client may do this. */
  authorize(permission: Permission): void;
  /** What has been printed for the client since the last call, where it has no channel of its own for that. */
  takeOutput(): string;
}

export type Answer =
  | { readonly kind: "text"; readonly text: string }
  /** `isCompact` says that compressing it again would gain nothing. */
  | { readonly kind: "bundle"; readonly chunks: Chunks; readonly isCompact?: boolean }
  /** A stream that the transport never compresses. */
  | { readonly kind: "raw"; readonly chunks: Chunks }
  /** The outcome of a pushed changegroup. */
  | { readonly kind: "result"; readonly result: number; readonly output: string }
  | { readonly kind: "refusal"; readonly message: string }
  | { readonly kind: "error"; readonly message: string };

type Handler = (
  repo: WorkingRepository,
  args: Readonly<Record<string, string>>,
  client: Client,
) => string | Answer;

/** The first parents of `top` at distances 1, 2, 4, 8…, down to `bottom`. */
function between(repo: EvolvingHistory, pair: string): string {
  const [top = NULL_ID, bottom] = decodeIds(pair.replace("-", " "));
  const { changelog } = repo;
  const found: NodeId[] = [];
  let rev = servedRev(repo, top);
  for (let distance = 0; rev !== NULL_REV && changelog.id(rev) !== bottom; distance++) {
    if (distance === 2 ** found.length) found.push(changelog.id(rev));
    rev = changelog.parent1(rev);
  }
  return `${found.join(" ")}\n`;
}

/** A changeset, the nearest merge or root along its first parents, and that one's parents. */
function linearRun(repo: EvolvingHistory, id: NodeId): string {
  let start = repo.changeset(servedRev(repo, id));
  while (!start.isMerge && !start.parent1.isNull) start = start.parent1;
  return `${id} ${start.id} ${start.parent1.id} ${start.parent2.id}\n`;
}

function lookup(repo: NamedHistory, symbol: string): string {
  try {
    return `1 ${repo.changeset(lookupRevision(repo, repo.ui.encoding.toLocal(symbol))).id}\n`;
  } catch (error) {
    if (!isHgError(error)) throw error;
    return `0 ${error.message}\n`;
  }
}

function batch(repo: WorkingRepository, calls: string, client: Client): string | Answer {
  const answers: string[] = [];
  for (const call of calls.split(";")) {
    const [command, list = ""] = splitOnce(call, " ");
    const pairs = list
      .split(",")
      .filter(Boolean)
      .map((pair) => pair.split("=").map(unescapeBatched));
    const signature = signatureOf(repo, command);
    if (command === "batch" || !signature || signature.isUpload)
      throw new HgError("abort", `cannot batch the command '${command}'`);
    const answer = answerCommand(repo, command, Object.fromEntries(pairs), client);
    if (answer.kind === "error") return answer;
    if (answer.kind !== "text") throw new HgError("abort", `cannot batch the command '${command}'`);
    answers.push(escapeBatched(answer.text));
  }
  return answers.join(";");
}

const HANDLERS: Readonly<Record<string, Handler>> = {
  ...Object.fromEntries(
    HASH_KINDS.map((kind): [string, Handler] => [
      kind.command,
      (repo, { ranges }) => answerRangeHashes(repo, kind, ranges),
    ]),
  ),
  batch: (repo, { cmds }, client) => batch(repo, cmds, client),
  between: (repo, { pairs }) =>
    splitWords(pairs)
      .map((pair) => between(repo, pair))
      .join(""),
  branches: (repo, { nodes }) =>
    decodeIds(nodes || repo.tip.id)
      .map((id) => linearRun(repo, id))
      .join(""),
  branchmap: (repo) => encodeBranchHeads(servedBranchHeads(repo)),
  capabilities: (repo, _, client) => capabilitiesLine(repo, client),
  changegroup: (repo, { roots }) => answerLegacyChangegroup(repo, decodeIds(roots), servedHeads(repo)),
  changegroupsubset: (repo, { bases, heads }) =>
    answerLegacyChangegroup(repo, decodeIds(bases), decodeIds(heads)),
  clonebundles: manifestWithoutInline,
  clonebundles_manifest: cloneBundleManifest,
  debugwireargs: (_, { one, two, three = "None", four = "None" }) => `${one} ${two} ${three} ${four} None`,
  get_cached_bundle_inline: (repo, { path }) => ({
    kind: "bundle",
    chunks: inlineBundle(repo, path),
    isCompact: true,
  }),
  getbundle: answerGetBundle,
  heads: (repo) => `${servedHeads(repo).join(" ")}\n`,
  hello: (repo, _, client) => `capabilities: ${capabilitiesLine(repo, client)}\n`,
  known: (repo, { nodes }) =>
    decodeIds(nodes)
      .map((id) => Number(repo.has(id)))
      .join(""),
  listkeys: (repo, { namespace }) => toText(encodeKeys(listKeys(repo, namespace))),
  lookup: (repo, { key }) => lookup(repo, key),
  narrow_widen: answerWidening,
  protocaps(_, args, client) {
    client.features.splice(0, Infinity, ...splitWords(args.caps ?? ""));
    return "OK";
  },
  pushkey: (repo, args, client) =>
    `${Number(pushKey(repo, args.namespace, args.key, args.old, args.new, { url: client.url }))}\n${client.takeOutput()}`,
  stream_out: (repo) => answerStreamOut(repo),
};

function capabilitiesLine(repo: EvolvingHistory, client: Client): string {
  return encodeCapabilities(new Map([...wireCapabilities(repo), ...client.capabilities])).join(" ");
}

function addedCommand(repo: WorkingRepository, name: string): WireCommand | undefined {
  return repo.hooks.wireCommands.call([]).findLast((command) => command.name === name);
}

/** What a transport must read for a command. Undefined if there is no such command. */
export function signatureOf(
  repo: WorkingRepository,
  name: string,
): Pick<WireCommand, "arguments" | "isUpload"> | undefined {
  const added = addedCommand(repo, name);
  if (added || (name !== "unbundle" && !Object.hasOwn(HANDLERS, name))) return added;
  return { arguments: COMMAND_ARGUMENTS[name] ?? [], isUpload: name === "unbundle" };
}

function* sized(size: number, pieces: Iterable<Uint8Array>): Chunks {
  yield Buffer.from(`${size}\n`);
  for (const piece of pieces) yield asBuffer(piece);
}

function addedAnswer(answer: WireAnswer, client: Client): string | Answer {
  if (typeof answer === "string") return answer;
  if ("error" in answer) return { kind: "error", message: answer.error };
  if ("result" in answer) return { kind: "result", result: answer.result, output: client.takeOutput() };
  return { kind: "raw", chunks: sized(answer.size, answer.pieces) };
}

export function answerCommand(
  repo: WorkingRepository,
  command: string,
  args: WireArguments,
  client: Client,
  body: Chunks = [],
): Answer {
  const added = addedCommand(repo, command);
  if (!added && command === "unbundle") return answerUnbundle(repo, args, body, client);
  client.authorize(command === "pushkey" || added?.isUpload ? "push" : "pull");
  const missing = (added?.arguments ?? COMMAND_ARGUMENTS[command])?.find(
    (name) => name !== "*" && args[name] === undefined,
  );
  if (missing) throw new HgError("abort", `the command ${command} needs the argument '${missing}'`);
  const given = Object.fromEntries(givenArguments(args));
  const builtIn = (name: string) => {
    const text = Object.hasOwn(HANDLERS, name) && HANDLERS[name](repo, given, client);
    if (typeof text !== "string") throw new HgError("abort", `the protocol has no text command '${name}'`);
    return text;
  };
  const answer = added
    ? addedAnswer(added.answer({ args: given, body, builtIn }), client)
    : HANDLERS[command](repo, given, client);
  return typeof answer === "string" ? { kind: "text", text: answer } : answer;
}
