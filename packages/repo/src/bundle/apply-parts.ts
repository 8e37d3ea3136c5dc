// What each type of bundle part does to a repository.

import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { collect } from "@amalgam/base/streams/chunks";
import { splitLines } from "@amalgam/base/strings";
import { type Bundle, UnsupportedBundleError } from "@amalgam/store/bundle/container";
import { type IncomingPart, type OutgoingPart, readParts } from "@amalgam/store/bundle/parts";
import {
  type BookmarkEntry,
  decodeKeys,
  readBookmarks,
  readIds,
  readPhases,
} from "@amalgam/store/bundle/payloads";
import { ChangegroupReader, isChangegroupVersion } from "@amalgam/store/changegroup/format";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { acceptTrees } from "../history/stored-formats.ts";
import { isDivergentName } from "../names/bookmark-moves.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { decodeMarkers } from "../storage/markers.ts";
import { DRAFT, type Phase, parsePhase } from "../storage/phase.ts";
import { applyChangegroup } from "./apply-changegroup.ts";
import { isStorableName, pushKey } from "./keys.ts";
import {
  checkAllHeads,
  checkBookmarks,
  checkPhases,
  checkUpdatedHeads,
  guardJoinedHeads,
  PushRaceError,
} from "./race-checks.ts";
import type { Receipt } from "./receipt.ts";
import { receiveFilesPart } from "./stream-receive.ts";

/** The other side gave up, and said why in the bundle. */
export class RemoteAbortError extends HgError {}

/** A key that a mandatory part was to change did not change. */
export class KeyRefusedError extends HgError {
  constructor(
    readonly partId: string,
    readonly parameters: Readonly<Record<string, string>>,
  ) {
    super("abort", `failed to update value for "${parameters.namespace}/${parameters.key}"`);
  }
}

interface PartType {
  /** The parameters that may be mandatory. */
  readonly parameters?: readonly string[];
  apply(applier: PartApplier, part: IncomingPart): void;
}

function required({ type, parameters }: IncomingPart, name: string): string {
  const value = parameters.get(name);
  if (value === undefined) throw new HgError("abort", `the bundle part ${type} lacks the parameter ${name}`);
  return value;
}

function checkedPhase(text: string): Phase {
  const phase = parsePhase(text);
  if (phase === undefined) throw new HgError("abort", `the bundle names the unknown phase ${text}`);
  return phase;
}

export function changegroupReaderOf(part: IncomingPart): ChangegroupReader {
  const version = part.parameters.get("version") ?? "01";
  if (!isChangegroupVersion(version)) throw new UnsupportedBundleError(part.type, [`version=${version}`]);

  return new ChangegroupReader(part.payload, version);
}

function targetPhaseOf(part: IncomingPart): Phase {
  return checkedPhase(part.parameters.get("targetphase") ?? String(DRAFT));
}

/** Advances phases to what a `phase-heads` part says, lowest first. Without a receipt, in memory only. */
function applyPhaseHeads(repo: EvolvingHistory, part: IncomingPart, receipt?: Receipt): void {
  const entries = readPhases(part.payload);
  for (const phase of new Set(
    entries.map(([number]) => checkedPhase(String(number))).sort((left, right) => left - right),
  )) {
    const revs = entries.filter(([number]) => number === phase).map(([, id]) => repo.changelog.rev(id));
    if (revs.some((rev) => repo.phases.of(rev) > phase))
      repo.phases.advance(receipt?.transaction(), phase, revs);
  }
}

function applyBookmarks(receipt: Receipt, entries: readonly BookmarkEntry[]): void {
  const { repo } = receipt;
  const transaction = receipt.transaction();
  const events = entries.map(([key, id]) => {
    if (isDivergentName(key)) throw new HgError("abort", `cannot accept divergent bookmark ${key}!`);
    if (!isStorableName(key) || (id !== undefined && !repo.changelog.hasId(id))) {
      throw new HgError(
        "abort",
        `cannot accept bookmark ${JSON.stringify(key)}: bad name or unknown changeset`,
      );
    }
    const change = { namespace: "bookmarks", key, old: repo.bookmarks.get(key) ?? "", new: id ?? "" };
    return { ...transaction.hookArguments, pushkeycompat: "1", ...change };
  });
  const announced = repo.config.boolean("server", "bookmarks-pushkey-compat") ? events : [];
  for (const args of announced) repo.hooks.ask("prepushkey", args);
  repo.bookmarks.apply(transaction, entries);
  transaction.on("close", "announce-bookmarks", () => {
    for (const args of announced) repo.locks.afterRelease(() => repo.hooks.notify("pushkey", args));
  });
}

function applyKey(applier: PartApplier, part: IncomingPart): void {
  const [namespace, key, from, to] = ["namespace", "key", "old", "new"].map((name) => required(part, name));
  applier.receipt.transaction();
  const succeeded = pushKey(applier.receipt.repo, namespace, key, from, to);
  applier.reply("reply:pushkey", part, { return: Number(succeeded) });
  if (!succeeded && part.isMandatory)
    throw new KeyRefusedError(String(part.id), { namespace, key, old: from, new: to });
}

function applyMarkers(applier: PartApplier, part: IncomingPart): void {
  const { repo } = applier.receipt;
  const transaction = applier.receipt.transaction();
  const data = collect(part.payload.rest());
  if (repo.config.boolean("experimental", "obsmarkers-exchange-debug")) {
    repo.ui.write(`obsmarker-exchange: ${data.length} bytes received\n`);
  }
  if (!repo.obsolescence.isEnabled("createmarkers")) return;
  const count = repo.obsolescence.add(transaction, decodeMarkers(data));
  applier.reply("reply:obsmarkers", part, { new: count });
}

/** A check must see the repository under its lock. */
function check(test: (repo: NamedHistory, part: IncomingPart) => void): PartType {
  return {
    apply({ receipt }, part) {
      const transaction = receipt.transaction();
      test(receipt.repo, part);
      guardJoinedHeads(receipt.repo, transaction);
    },
  };
}

function failure(parameters: readonly string[], error: (part: IncomingPart) => HgError): PartType {
  return {
    parameters,
    apply(_, part) {
      throw error(part);
    },
  };
}

const RECORDED_REPLY: PartType = {
  parameters: ["return", "new", "in-reply-to"],
  apply: ({ results }, part) =>
    results.set(required(part, "in-reply-to"), Number(part.parameters.get("return") ?? 1)),
};

/** A cache is rebuilt from the history itself, rather than taken on a peer's word. */
const IGNORED: PartType = { apply() {} };

const PART_TYPES: Readonly<Record<string, PartType>> = {
  bookmarks: {
    apply(applier, { payload }) {
      if (applier.recordsBookmarks) applier.bookmarks = readBookmarks(payload);
      else applyBookmarks(applier.receipt, readBookmarks(payload));
    },
  },
  "cache:rev-branch-cache": IGNORED,
  changegroup: {
    parameters: ["version", "nbchanges", "targetphase", "treemanifest"],
    apply(applier, part) {
      if (part.parameters.has("treemanifest")) {
        applier.receipt.transaction();
        acceptTrees(applier.receipt.repo);
      }
      applyChangegroup(applier.receipt, changegroupReaderOf(part), targetPhaseOf(part));
      applier.reply("reply:changegroup", part, { return: applier.receipt.result });
    },
  },
  "check:bookmarks": check((repo, { payload }) => checkBookmarks(repo, readBookmarks(payload))),
  "check:heads": check((repo, { payload }) => checkAllHeads(repo, readIds(payload))),
  "check:phases": check((repo, { payload }) => checkPhases(repo, readPhases(payload))),
  "check:updated-heads": check((repo, { payload }) => checkUpdatedHeads(repo, readIds(payload))),
  "error:abort": failure(
    ["message", "hint"],
    (part) => new RemoteAbortError("abort", required(part, "message"), { hint: part.parameters.get("hint") }),
  ),
  "error:pushkey": failure(
    ["namespace", "key", "new", "old", "ret", "in-reply-to"],
    (part) => new KeyRefusedError(required(part, "in-reply-to"), Object.fromEntries(part.parameters)),
  ),
  "error:pushraced": failure(["message"], (part) => new PushRaceError(required(part, "message"))),
  "error:unsupportedcontent": failure(
    ["parttype", "params"],
    ({ parameters }) =>
      new UnsupportedBundleError(parameters.get("parttype"), parameters.get("params")?.split("\0")),
  ),
  hgtagsfnodes: IGNORED,
  listkeys: {
    parameters: ["namespace"],
    apply: ({ keys }, part) =>
      keys.set(required(part, "namespace"), decodeKeys(collect(part.payload.rest()))),
  },
  obsmarkers: { apply: applyMarkers },
  output: {
    parameters: ["in-reply-to"],
    apply({ receipt }, { payload }) {
      for (const line of splitLines(toText(collect(payload.rest()))))
        receipt.repo.ui.status(`remote: ${line}\n`);
    },
  },
  "phase-heads": {
    apply: ({ receipt }, part) => applyPhaseHeads(receipt.repo, part, receipt),
  },
  pushkey: { parameters: ["namespace", "key", "old", "new"], apply: applyKey },
  pushvars: {
    apply({ receipt }, { parameters }) {
      if (!receipt.repo.config.boolean("push", "pushvars.server")) return;
      for (const [name, value] of parameters) receipt.hookArguments[`USERVAR_${name.toUpperCase()}`] = value;
    },
  },
  "reply:changegroup": RECORDED_REPLY,
  "reply:obsmarkers": RECORDED_REPLY,
  "reply:pushkey": RECORDED_REPLY,
  replycaps: {
    apply(applier) {
      applier.replies ??= [];
    },
  },
  stream2: {
    parameters: ["requirements", "filecount", "bytecount"],
    apply({ receipt }, part) {
      receiveFilesPart(receipt.repo, part);
      receipt.hasChangegroup = true;
    },
  },
};

/** Applies the parts of bundles, and keeps what they say. */
export class PartApplier {
  /** The namespaces that were listed. */
  readonly keys = new Map<string, ReadonlyMap<string, string>>();
  /** The bookmarks that were listed, if they are recorded instead of applied. */
  bookmarks: readonly BookmarkEntry[] | undefined;
  /** What the other side answered to our parts, by their ids. */
  readonly results = new Map<string, number>();
  /** Our answers, if the other side asked for any. */
  replies: OutgoingPart[] | undefined;
  readonly recordsBookmarks: boolean;
  private readonly accepts: (type: string) => boolean;

  /** @param options `accepts` limits the types of parts. Any other counts as unknown. */
  constructor(
    readonly receipt: Receipt,
    options: { readonly recordsBookmarks?: boolean; readonly accepts?: (type: string) => boolean } = {},
  ) {
    this.recordsBookmarks = options.recordsBookmarks ?? false;
    this.accepts = options.accepts ?? (() => true);
  }

  parts({ body }: Bundle): Iterable<IncomingPart> {
    return readParts(body, (part) => {
      if (part.type === "output" || part.type.startsWith("error:")) this.apply(part);
      else if (part.isMandatory) throw new UnsupportedBundleError(part.type);
    });
  }

  /** Applies a bundle of parts, or of one changegroup. */
  applyBundle(bundle: Bundle): void {
    if (bundle.format === "parts") for (const part of this.parts(bundle)) this.apply(part);
    else if (bundle.format === "changegroup")
      applyChangegroup(this.receipt, new ChangegroupReader(bundle.body, "01"));
    else throw new HgError("abort", "a packed bundle cannot be applied here");
    // The compression's checksum comes last.
    bundle.body.skipRest();
  }

  apply(part: IncomingPart): void {
    const type =
      Object.hasOwn(PART_TYPES, part.type) && this.accepts(part.type) ? PART_TYPES[part.type] : undefined;
    const unknown = part.mandatoryParameters.filter((name) => type && !type.parameters?.includes(name));
    if (type && unknown.length === 0) type.apply(this, part);
    else if (part.isMandatory) throw new UnsupportedBundleError(part.type, unknown.sort());
  }

  reply(type: string, to: IncomingPart, parameters: Readonly<Record<string, number>>): void {
    this.replies?.push({
      type,
      isAdvisory: true,
      advisoryParameters: { "in-reply-to": to.id, ...parameters },
    });
  }
}
