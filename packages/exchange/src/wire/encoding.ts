// How the wire protocol spells its arguments and answers.

import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId } from "@amalgam/base/node-id";
import { percentDecode, percentEncode } from "@amalgam/base/percent-encoding";
import { splitLines, splitOnce, splitWords } from "@amalgam/base/strings";
import {
  type BundleCapabilities,
  decodeBundleCapabilities,
  encodeBundleCapabilities,
} from "@amalgam/store/bundle/payloads";
import { isChangegroupVersion } from "@amalgam/store/changegroup/format";
import { Narrowing } from "@amalgam/store/layout/narrowing";
import type { BundleRequest, Capabilities, WideningRequest } from "../peer.ts";

export type WireArguments = Readonly<Record<string, string | undefined>>;

/** The arguments of each command. `*` stands for any others. */
export const COMMAND_ARGUMENTS: Readonly<Record<string, readonly string[]>> = {
  batch: ["cmds", "*"],
  between: ["pairs"],
  branches: ["nodes"],
  changegroup: ["roots"],
  changegroupsubset: ["bases", "heads"],
  clonebundles_manifest: ["*"],
  debugwireargs: ["one", "two", "*"],
  get_cached_bundle_inline: ["path"],
  evoext_obshashrange_v1: ["ranges"],
  getbundle: ["*"],
  known: ["nodes", "*"],
  listkeys: ["namespace"],
  lookup: ["key"],
  narrow_widen: [
    "oldincludes",
    "oldexcludes",
    "newincludes",
    "newexcludes",
    "commonheads",
    "cgversion",
    "known",
    "ellipses",
  ],
  marker_ranges: ["ranges"],
  protocaps: ["caps"],
  pushkey: ["namespace", "key", "old", "new"],
  unbundle: ["heads"],
};

export function givenArguments(args: WireArguments): [name: string, value: string][] {
  return Object.entries(args).filter((entry): entry is [string, string] => entry[1] !== undefined);
}

export function unexpectedResponse(response: string | Buffer): HgError {
  const text = typeof response === "string" ? response : toText(response, 0, 400);
  const shown = text === "" ? "empty string" : JSON.stringify(text.slice(0, 400)).replace(/^"|"$/g, "'");
  return new HgError("abort", `unexpected response:${text === "" ? " " : "\n"}${shown}`);
}

export function decodeIds(text: string): NodeId[] {
  const ids = splitWords(text.toLowerCase());
  const invalid = ids.find((id) => !isNodeId(id));
  if (invalid !== undefined) throw new HgError("abort", `invalid node id: '${invalid.slice(0, 80)}'`);
  return ids;
}

export function decodeCapabilities(text: string): Capabilities {
  return new Map(
    splitWords(text).map((word) => {
      const [name, value = ""] = splitOnce(word, "=");
      return [name, value];
    }),
  );
}

export function encodeCapabilities(capabilities: Capabilities): string[] {
  return Array.from(capabilities, ([name, value]) => (value ? `${name}=${value}` : name)).sort();
}

/** What a peer can do with bundles of parts; undefined if it knows only changegroups. */
export function bundleCapabilitiesOf(capabilities: Capabilities): BundleCapabilities | undefined {
  const encoded = capabilities.get("bundle2");
  return encoded === undefined ? undefined : decodeBundleCapabilities(percentDecode(encoded));
}

const BATCH_ESCAPES: Readonly<Record<string, string>> = { ":": ":c", ",": ":o", ";": ":s", "=": ":e" };
const BATCH_CHARACTERS: Readonly<Record<string, string>> = { c: ":", o: ",", s: ";", e: "=" };

export function escapeBatched(text: string): string {
  return text.replace(/[:,;=]/g, (character) => BATCH_ESCAPES[character]);
}

export function unescapeBatched(text: string): string {
  return text.replace(/:([cose])/g, (_, letter) => BATCH_CHARACTERS[letter]);
}

export function encodeBranchHeads(branches: Iterable<readonly [string, readonly NodeId[]]>): string {
  return Array.from(branches, ([name, heads]) => `${percentEncode(name)} ${heads.join(" ")}`).join("\n");
}

export function decodeBranchHeads(text: string): Map<string, NodeId[]> {
  return new Map(
    splitLines(text).map((line) => {
      const [name, heads] = splitOnce(line, " ");
      if (heads === undefined) throw unexpectedResponse(text);
      return [percentDecode(name), decodeIds(heads)];
    }),
  );
}

export function encodeBundleRequest(request: BundleRequest): WireArguments {
  const flag = (value: boolean | undefined) => (value === undefined ? undefined : value ? "1" : "0");
  const { capabilities } = request;
  return {
    heads: request.heads?.join(" "),
    common: request.common?.join(" "),
    bundlecaps: capabilities && `HG20,bundle2=${percentEncode(encodeBundleCapabilities(capabilities))}`,
    cg: flag(request.changegroup),
    bookmarks: flag(request.bookmarks),
    phases: flag(request.phases),
    obsmarkers: flag(request.markers),
    evo_missing_nodes: request.markersOf?.join(" "),
    listkeys: request.namespaces?.join(",") || undefined,
    stream: flag(request.stream),
    cbattempted: flag(request.triedCloneBundle),
    narrow: request.narrowing && "1",
    includepats: request.narrowing?.include.join(",") || undefined,
    excludepats: request.narrowing?.exclude.join(",") || undefined,
  };
}

export function decodeBundleRequest(args: WireArguments): BundleRequest {
  const flag = (value: string | undefined) =>
    value === undefined ? undefined : value !== "0" && value !== "";
  const offered = args.bundlecaps?.split(",") ?? [];
  const encoded = offered.find((item) => item.startsWith("bundle2="))?.slice("bundle2=".length) ?? "";
  const wantsParts = offered.some((item) => item.startsWith("HG2"));
  return {
    heads: args.heads ? decodeIds(args.heads) : undefined,
    common: args.common ? decodeIds(args.common) : undefined,
    capabilities: wantsParts ? decodeBundleCapabilities(percentDecode(encoded)) : undefined,
    changegroup: flag(args.cg),
    bookmarks: flag(args.bookmarks),
    phases: flag(args.phases),
    markers: flag(args.obsmarkers),
    markersOf: args.evo_missing_nodes === undefined ? undefined : decodeIds(args.evo_missing_nodes),
    namespaces: args.listkeys ? args.listkeys.split(",") : undefined,
    stream: flag(args.stream),
    triedCloneBundle: flag(args.cbattempted),
    narrowing: flag(args.narrow) ? decodeNarrowing(args.includepats, args.excludepats) : undefined,
  };
}

function decodeNarrowing(include = "", exclude = ""): Narrowing {
  const patterns = (text: string) => text.split(",").filter(Boolean);
  return new Narrowing({ include: patterns(include), exclude: patterns(exclude) });
}

export function encodeWideningRequest({ from, to, common, version }: WideningRequest): WireArguments {
  return {
    oldincludes: from.include.join(","),
    oldexcludes: from.exclude.join(","),
    newincludes: to.include.join(","),
    newexcludes: to.exclude.join(","),
    commonheads: common.join(" "),
    cgversion: version,
    known: "",
    ellipses: "0",
  };
}

export function decodeWideningRequest(args: WireArguments): WideningRequest {
  const { cgversion: version = "", commonheads = "", ellipses } = args;
  if (!isChangegroupVersion(version)) throw new HgError("abort", "no common changegroup version");
  if (ellipses && ellipses !== "0")
    throw new HgError("abort", "this server does not serve ellipsis revisions");
  return {
    from: decodeNarrowing(args.oldincludes, args.oldexcludes),
    to: decodeNarrowing(args.newincludes, args.newexcludes),
    common: decodeIds(commonheads),
    version,
  };
}

/** The `heads` of a push that asks for no check, and the start of one that gives their hash. */
export const FORCE = Buffer.from("force").toString("hex");
export const HASHED = Buffer.from("hashed").toString("hex");

/** Arguments as an HTML form sends them. */
export function encodeForm(args: WireArguments): string {
  const encode = (text: string) => percentEncode(text, " ").replaceAll(" ", "+");
  const pairs = givenArguments(args).sort(([left], [right]) => (left < right ? -1 : 1));
  return pairs.map(([name, value]) => `${encode(name)}=${encode(value)}`).join("&");
}

export function decodeForm(text: string): Record<string, string> {
  const decode = (piece = "") => percentDecode(piece.replaceAll("+", " "));
  const pairs = text
    .split("&")
    .filter(Boolean)
    .map((pair) => splitOnce(pair, "="));
  return Object.fromEntries(pairs.map(([name, value]) => [decode(name), decode(value)]));
}
