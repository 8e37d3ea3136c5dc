import { HgError } from "@amalgam/base/errors";
import { resolve } from "@amalgam/base/platform/paths";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { loadCompressor } from "@amalgam/base/streams/engines";
import { pushLocation, pushPaths } from "@amalgam/config/paths";
import { parseBoolean } from "@amalgam/config/values";
import { findOutgoing, reportNoChanges } from "@amalgam/exchange/discovery/outgoing";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { changegroupOf } from "@amalgam/repo/bundle/parts";
import { type BundleSpec, parseBundleSpec } from "@amalgam/repo/bundle/spec";
import { allowsStreamClones, storeFilesPart } from "@amalgam/repo/bundle/stream-send";
import { type BundleContents, bundleParts, safeVersion, writeStreamFile } from "@amalgam/repo/bundle/write";
import { INTERNAL } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { encodeChangegroupBundle, encodePartsBundle } from "@amalgam/store/bundle/container";
import { isChangegroupVersion } from "@amalgam/store/changegroup/format";
import type { Selection } from "@amalgam/store/changegroup/generate";
import { missingAncestors, parentsOf } from "@amalgam/store/revlog/graph";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { chosenRevs, peerContext, remoteOptions } from "../remote/peers.ts";

const options = {
  exact: { type: "boolean", help: "take the given revisions, without their ancestors" },
  force: { short: "f", type: "boolean", help: "go on even if the destination is unrelated" },
  rev: { short: "r", type: "list", valueName: "REV", help: "take only this changeset and its ancestors" },
  branch: { short: "b", type: "list", valueName: "BRANCH", help: "take only this branch" },
  base: { type: "list", valueName: "REV", help: "a changeset that the receiver has" },
  all: { short: "a", type: "boolean", help: "take the whole history" },
  type: {
    short: "t",
    type: "string",
    valueName: "TYPE",
    default: "bzip2",
    help: "the compression and format",
  },
  ...remoteOptions,
} as const;

type Call = BuiltinCall<typeof options>;

/** What the receiver is said to have. Undefined if a destination must be asked. */
function statedBase(
  { repo, ui, queries, options: given, args }: Call,
  revs: readonly number[] | undefined,
): number[] | undefined {
  if (given.all) {
    if (args.length > 1) throw new HgError("input", "--all is incompatible with specifying destinations");
    if (given.base.length > 0) ui.warn("ignoring --base because --all was specified\n");
    if (given.exact) ui.warn("ignoring --exact because --all was specified\n");
    return [];
  }

  if (given.exact) {
    if (args.length > 1) throw new HgError("input", "--exact is incompatible with specifying destinations");
    if (given.base.length > 0) ui.warn("ignoring --base because --exact was specified\n");
    const members = new Set(revs);
    return [...members].flatMap((rev) => parentsOf(repo.changelog, rev)).filter((rev) => !members.has(rev));
  }
  const base = [...queries.revs(given.base)].map((rev) => repo.changeset(rev).rev);
  if (given.base.length === 0) return undefined;
  if (args.length > 1) throw new HgError("input", "--base is incompatible with specifying destinations");
  return base;
}

async function select(call: Call): Promise<Selection & { readonly excluded?: readonly number[] }> {
  const { repo, queries, session, options: given, args } = call;
  const revs = await chosenRevs(queries, given);
  if (revs?.length === 0) throw new HgError("input", "no commits to bundle");
  const common = statedBase(call, revs);
  if (common)
    return { revs: missingAncestors(repo.changelog, revs ?? repo.visibility.heads(), common), common };
  const [missing, excluded] = [new Set<number>(), new Set<number>()];
  for (const path of pushPaths(session, args.slice(1))) {
    const wanted = await chosenRevs(queries, given, path);
    const outgoing = await withPeer(peerContext(session, given), pushLocation(path), (peer) =>
      findOutgoing(repo, peer, { revs: wanted, force: given.force }),
    );
    for (const rev of outgoing.missing) missing.add(rev);
    for (const rev of outgoing.excluded) excluded.add(rev);
  }
  return { revs: [...missing].sort((left, right) => left - right), excluded: [...excluded] };
}

function flagOf({ parameters }: BundleSpec, name: string, fallback: boolean): boolean {
  const text = parameters.get(name);
  const value = text === undefined ? fallback : parseBoolean(text);
  if (value === undefined) throw new HgError("input", `parameter ${name} should be a boolean ('${text}')`);
  return value;
}

function contentsOf(repo: WorkingRepository, spec: BundleSpec): BundleContents {
  const { config } = repo;
  const version = spec.parameters.get("cg.version") ?? (safeVersion(repo) === "03" ? "03" : "02");
  if (!isChangegroupVersion(version))
    throw new HgError("abort", `repository does not support bundle version ${version}`);
  const hasMarkers = flagOf(
    spec,
    "obsolescence",
    config.boolean("experimental", "evolution.bundle-obsmarker"),
  );
  const isMandatory = flagOf(
    spec,
    "obsolescence-mandatory",
    config.boolean("experimental", "evolution.bundle-obsmarker:mandatory", true),
  );
  return {
    version,
    changegroup: flagOf(spec, "changegroup", true),
    phases: flagOf(spec, "phases", config.boolean("experimental", "bundle-phases")),
    markers: !hasMarkers ? "none" : isMandatory ? "mandatory" : "advisory",
    tagsCache: flagOf(spec, "tagsfnodescache", true),
    branchCache: flagOf(spec, "revbranchcache", true),
  };
}

async function encode(repo: WorkingRepository, spec: BundleSpec, selection: Selection): Promise<Chunks> {
  const { config } = repo;
  const level = config.integer(
    "experimental",
    `bundlecomplevel.${spec.engine === "zlib" ? "gzip" : spec.engine}`,
  );
  const compressor = await loadCompressor(
    spec.engine,
    level ?? config.integer("experimental", "bundlecomplevel"),
  );
  if (spec.parameters.get("stream") === "v2")
    return encodePartsBundle([storeFilesPart(repo, repo.obsolescence.isEnabled("exchange"))], compressor);
  if (spec.format === "v1")
    return encodeChangegroupBundle(changegroupOf(repo, selection, "01", "bundle"), compressor);
  return encodePartsBundle(bundleParts(repo, selection, contentsOf(repo, spec), "bundle"), compressor);
}

export default defineBuiltin({
  summary: "write changesets to a file",
  usage: "[-f] [-t BUNDLESPEC] [-a] [-r REV]... [--base REV]... FILE [DEST]...",
  description: `Saves the changesets that a push to DEST would send. With --base, saves those that are not ancestors of the base, and with --all, every one. "hg unbundle" and "hg pull" read the file.

TYPE is a compression (bzip2, gzip, zstd or none), a format (v1, v2, v3, which adds phases, or streamv2, the whole store's files as they are), or both, as in "zstd-v2". Parameters may follow, such as ";phases=yes", ";obsolescence=yes" and ";cg.version=03".

Exits with 1 if there is nothing to save.`,
  options,
  arguments: { min: 1 },
  async run(call) {
    const { repo, ui, args } = call;
    const spec = parseBundleSpec(call.options.type.toLowerCase(), repo.requirements.has("generaldelta"));
    if (spec.format === "packed1") {
      throw new HgError("input", 'packed bundles cannot be produced by "hg bundle"', {
        hint: "use 'hg debugcreatestreamclonebundle'",
      });
    }
    if (spec.parameters.has("stream") && !allowsStreamClones(repo)) {
      throw new HgError("abort", "stream data requested but server does not allow this feature", {
        hint: "it would hold secret changesets, or server.uncompressed is off",
      });
    }
    const selection = await select(call);
    if (selection.revs.length === 0) {
      reportNoChanges(repo, selection.excluded);
      return 1;
    }
    const internal = selection.revs.filter((rev) => repo.phases.of(rev) === INTERNAL).length;
    if (internal > 0)
      throw new HgError("abort", "cannot bundle internal changesets", {
        hint: `${internal} internal changesets selected`,
      });
    await repo.hooks.beforeSend.promise(selection.revs, undefined);
    writeStreamFile(resolve(ui.cwd, args[0]), await encode(repo, spec, selection), args[0]);
    return 0;
  },
});
