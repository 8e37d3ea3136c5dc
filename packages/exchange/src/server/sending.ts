// The wire commands that send history.

import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { concatenate, readFileChunks } from "@amalgam/base/streams/chunks";
import { announceCopy, announcePull } from "@amalgam/repo/bundle/delivery";
import { changegroupOf } from "@amalgam/repo/bundle/parts";
import {
  allowsStreamClones,
  encodeFirstVersion,
  revlogFiles,
  totalSize,
} from "@amalgam/repo/bundle/stream-send";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import { encodePartsBundle } from "@amalgam/store/bundle/container";
import { LONGEST_PARAMETER, type OutgoingPart } from "@amalgam/store/bundle/parts";
import { LockError } from "@amalgam/store/lock";
import { between } from "@amalgam/store/revlog/graph";
import type { BundleRequest } from "../peer.ts";
import { NARROW_CAPABILITY } from "../peer.ts";
import { decodeBundleRequest, decodeWideningRequest, type WireArguments } from "../wire/encoding.ts";
import {
  announceHeads,
  bundleFor,
  requestedCommon,
  requestedHeads,
  servedRev,
  wideningFor,
} from "./bundle-for.ts";
import type { Answer, Client } from "./commands.ts";
import { allowsFirstFormat, FIRST_FORMAT_REFUSAL } from "./offer.ts";
import { findPullBundle } from "./pull-bundles.ts";

export function asParameter(text: string): string {
  const bytes = toBytes(text);
  return bytes.length <= LONGEST_PARAMETER ? text : `${toText(bytes, 0, LONGEST_PARAMETER - 3)}...`;
}

export function abortPart({ message, hint }: HgError): OutgoingPart {
  return {
    type: "error:abort",
    parameters: { message: asParameter(message) },
    advisoryParameters: { hint: hint && asParameter(hint) },
  };
}

export function firstFormatRefusal(): Answer {
  return { kind: "error", message: `${FIRST_FORMAT_REFUSAL.message}\n(${FIRST_FORMAT_REFUSAL.hint})\n` };
}

function checkFullClone(repo: EvolvingHistory, request: BundleRequest): void {
  if (!repo.config.boolean("server", "disablefullbundle") || request.changegroup === false) return;
  const heads = requestedHeads(repo, request);
  if (
    requestedCommon(repo, request).length > 0 ||
    repo.visibility.heads("served").some((rev) => !heads.includes(rev))
  )
    return;
  throw new HgError("abort", "server has pull-based clones disabled", {
    hint: "remove --pull if specified or upgrade Mercurial",
  });
}

export function answerGetBundle(repo: NamedHistory, args: WireArguments, client: Client): Answer {
  const request = decodeBundleRequest(args);
  if (!request.capabilities && !allowsFirstFormat(repo, "pull")) return firstFormatRefusal();
  try {
    const prepared = request.narrowing ? undefined : findPullBundle(repo, request, client.features);
    if (prepared) announceHeads(repo, request);
    if (prepared) return { kind: "bundle", chunks: readFileChunks(prepared), isCompact: true };
    checkFullClone(repo, request);
    return { kind: "bundle", chunks: bundleFor(repo, request, "serve"), isCompact: request.stream };
  } catch (error) {
    if (!isHgError(error) || !request.capabilities) throw error;
    return { kind: "bundle", chunks: encodePartsBundle([abortPart(error)]) };
  }
}

export function answerWidening(repo: NamedHistory, args: WireArguments): Answer {
  try {
    if (!repo.hooks.capabilities.call([]).includes(NARROW_CAPABILITY))
      throw new HgError("abort", "server does not support narrow clones");
    return { kind: "bundle", chunks: wideningFor(repo, decodeWideningRequest(args), "serve") };
  } catch (error) {
    if (!isHgError(error)) throw error;
    return { kind: "bundle", chunks: encodePartsBundle([abortPart(error)]) };
  }
}

export function answerLegacyChangegroup(
  repo: EvolvingHistory,
  roots: readonly NodeId[],
  heads: readonly NodeId[],
): Answer {
  const [rootRevs, headRevs] = [roots, heads].map((ids) => ids.map((id) => servedRev(repo, id)));
  announcePull(repo, () => ({ heads: headRevs }));
  return {
    kind: "bundle",
    chunks: changegroupOf(repo, { revs: between(repo.changelog, rootRevs, headRevs) }, "01", "serve"),
  };
}

/** A status (0 for success, 1 if forbidden, 2 if the lock cannot be had), the counts, and the files. */
export function answerStreamOut(repo: NamedHistory): Answer {
  if (!allowsStreamClones(repo)) return { kind: "raw", chunks: [Buffer.from("1\n")] };
  try {
    const files = repo.withLock(() => revlogFiles(repo), { onlyReads: true });
    announceCopy(repo, false);
    return {
      kind: "raw",
      chunks: concatenate(
        [Buffer.from(`0\n${files.length} ${totalSize(files)}\n`)],
        encodeFirstVersion(files),
      ),
    };
  } catch (error) {
    if (error instanceof LockError) return { kind: "raw", chunks: [Buffer.from("2\n")] };
    throw error;
  }
}
