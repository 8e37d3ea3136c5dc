// Taking a push.
import { toBytes, toText } from "@amalgam/base/bytes";
import { type HgError, isHgError } from "@amalgam/base/errors";
import { type Chunks, concatenate, regroup } from "@amalgam/base/streams/chunks";
import { ByteReader } from "@amalgam/base/streams/reader";
import { splitWords } from "@amalgam/base/strings";
import { KeyRefusedError, PartApplier } from "@amalgam/repo/bundle/apply-parts";
import { PushRaceError, servedHeads } from "@amalgam/repo/bundle/race-checks";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import {
  type Bundle,
  encodePartsBundle,
  openBundle,
  UnsupportedBundleError,
} from "@amalgam/store/bundle/container";
import type { OutgoingPart } from "@amalgam/store/bundle/parts";
import { FORCE, HASHED, type WireArguments } from "../wire/encoding.ts";
import { hashOfHeads } from "../wire/wire-peer.ts";
import type { Answer, Client } from "./commands.ts";
import { allowsFirstFormat } from "./offer.ts";
import { abortPart, asParameter, firstFormatRefusal } from "./sending.ts";

export interface Pusher {
  /** `push` from this machine, `serve` from elsewhere. */
  readonly source: "push" | "serve";
  readonly url: string;
  /** The heads that it saw, as the `unbundle` command spells them. */
  readonly heads: readonly string[];
}

function checkHeads(repo: EvolvingHistory, expected: readonly string[]): void {
  const heads = servedHeads(repo);
  const accepted = [FORCE, `${HASHED} ${hashOfHeads(heads)}`, heads.join(" ")];
  if (accepted.includes(expected.join(" "))) return;
  throw new PushRaceError("repository changed while pushing - please try again");
}

/** Applies a pushed bundle. The applier has the result and the replies. */
export function receivePush(
  repo: WorkingRepository,
  bundle: Bundle,
  { source, url, heads }: Pusher,
): PartApplier {
  const hasParts = bundle.format === "parts";
  const receipt = new Receipt(repo, {
    source,
    url,
    name: hasParts ? source : undefined,
    takesLocks: hasParts,
    isTrusted: source === "push",
  });
  if (hasParts) receipt.hookArguments.bundle2 = "1";
  const applier = new PartApplier(receipt, { accepts: (type) => type !== "stream2" });
  receipt.run(() => {
    if (heads[0] !== FORCE) {
      receipt.transaction();
      checkHeads(repo, heads);
    }
    applier.applyBundle(bundle);
  });
  return applier;
}

function errorPart(error: HgError): OutgoingPart {
  if (error instanceof PushRaceError)
    return { type: "error:pushraced", parameters: { message: asParameter(error.reason) } };
  if (error instanceof KeyRefusedError) {
    return {
      type: "error:pushkey",
      parameters: { "in-reply-to": error.partId },
      advisoryParameters: error.parameters,
    };
  }
  if (!(error instanceof UnsupportedBundleError)) return abortPart(error);
  const params = asParameter(error.parameters.join("\0")) || undefined;
  return { type: "error:unsupportedcontent", parameters: { parttype: error.partType, params } };
}

function answerParts(repo: WorkingRepository, bundle: () => Bundle, pusher: Pusher, client: Client): Answer {
  let parts: readonly OutgoingPart[];
  try {
    parts = receivePush(repo, bundle(), pusher).replies ?? [];
  } catch (error) {
    if (!isHgError(error)) throw error;
    parts = [errorPart(error)];
  }
  const output = client.takeOutput();
  const printed = output ? [{ type: "output", isAdvisory: true, payload: [toBytes(output)] }] : [];
  return { kind: "raw", chunks: encodePartsBundle([...printed, ...parts]) };
}

function answerChangegroup(
  repo: WorkingRepository,
  bundle: () => Bundle,
  pusher: Pusher,
  client: Client,
): Answer {
  if (!allowsFirstFormat(repo, "push")) return firstFormatRefusal();
  try {
    const { result } = receivePush(repo, bundle(), pusher).receipt;
    return { kind: "result", result, output: client.takeOutput() };
  } catch (error) {
    if (error instanceof PushRaceError) return { kind: "refusal", message: error.reason };
    if (!isHgError(error)) throw error;
    const output = client.takeOutput();
    repo.ui.warn(`abort: ${error.message}\n${error.hint ? `(${error.hint})\n` : ""}`);
    return { kind: "result", result: 0, output };
  }
}

export function answerUnbundle(
  repo: WorkingRepository,
  args: WireArguments,
  body: Chunks,
  client: Client,
): Answer {
  const pusher: Pusher = { source: "serve", url: client.url, heads: splitWords(args.heads ?? "") };
  const reader = new ByteReader(regroup(body));
  try {
    const start = reader.readSome(4);
    const bundle = () => openBundle(concatenate([start], reader.rest()));
    repo.refresh();
    return toText(start).startsWith("HG2")
      ? answerParts(repo, bundle, pusher, client)
      : answerChangegroup(repo, bundle, pusher, client);
  } finally {
    reader.close();
  }
}
