// Bundles that a server points to instead of sending: clone bundles, and `remote-changegroup` parts.

import { compareText } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { totalMemory } from "@amalgam/base/platform/machine";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { splitOnce, splitWords } from "@amalgam/base/strings";
import { hidePassword, parseUrl } from "@amalgam/config/url";
import { parseByteCount } from "@amalgam/config/values";
import { PartApplier } from "@amalgam/repo/bundle/apply-parts";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import { type BundleSpec, parseBundleSpec } from "@amalgam/repo/bundle/spec";
import { receivePackedBundle } from "@amalgam/repo/bundle/stream-receive";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { openBundle } from "@amalgam/store/bundle/container";
import type { IncomingPart } from "@amalgam/store/bundle/parts";
import { INLINE_SCHEME, type ManifestEntry, parseBundleManifest } from "../bundle-manifest.ts";
import { HttpStatusError } from "../http/client.ts";
import { download } from "../http/download.ts";
import type { Peer } from "../peer.ts";
import type { PullOptions } from "./pull.ts";

function fetchBundle(
  repo: RepositoryStorage,
  url: string,
  insecure?: boolean,
  observe?: (chunk: Buffer) => void,
): Promise<Chunks> {
  return download({ ui: repo.ui, config: repo.config, insecure }, url, {
    folder: repo.metadata.path,
    observe,
  });
}

/** The SHA-2 digests among those of an entry's `DIGEST=ALGORITHM:HEX,...`. */
function digestsOf({ attributes }: ManifestEntry): string[][] {
  const listed = attributes.get("DIGEST")?.toLowerCase().split(",") ?? [];
  return listed
    .filter((text) => /^(sha256:[0-9a-f]{64}|sha512:[0-9a-f]{128})$/.test(text))
    .map((text) => text.split(":"));
}

/** The entry with what its specification implies, unless we cannot use it. A server cannot name our own files. */
function usable(
  repo: RepositoryStorage,
  entry: ManifestEntry,
  wantsStream: boolean | undefined,
): ManifestEntry | [] {
  const text = entry.attributes.get("BUNDLESPEC");
  let spec: BundleSpec | undefined;
  try {
    spec = text === undefined ? undefined : parseBundleSpec(text);
  } catch (error) {
    if (!isHgError(error)) throw error;
    return [];
  }
  const isStream = spec?.format === "packed1" || spec?.parameters.get("stream") === "v2";
  const memory = repo.config.bytes("ui", "available-memory") || totalMemory();
  const neededMemory = parseByteCount(entry.attributes.get("REQUIREDRAM") ?? "0") ?? Number.POSITIVE_INFINITY;
  const isReachable = /^https?:/.test(entry.url) || entry.url.startsWith(INLINE_SCHEME);
  if (entry.attributes.has("DIGEST") && digestsOf(entry).length === 0) return [];
  if (!isReachable || (wantsStream && !isStream) || neededMemory > memory * 0.66) return [];
  const [compression, version] = text?.split(";")[0].split("-") ?? [];
  const implied = version ? Object.entries({ COMPRESSION: compression, VERSION: version }) : [];
  return { url: entry.url, attributes: new Map([...entry.attributes, ...implied]) };
}

function byPreference({ config }: RepositoryStorage, entries: readonly ManifestEntry[]): ManifestEntry[] {
  const preferences = config.list("ui", "clonebundleprefers").map((item) => {
    if (item.includes("=")) return splitOnce(item, "=");
    throw new HgError("abort", `invalid ui.clonebundleprefers item: ${item}`, {
      hint: "each comma separated item should be key=value pairs",
    });
  });
  const rank = ({ attributes }: ManifestEntry) =>
    preferences.map(([key, value]) => Number(attributes.get(key) !== value)).join("");
  return entries.toSorted((left, right) => compareText(rank(left), rank(right)));
}

async function tryCloneBundle(
  repo: WorkingRepository,
  peer: Peer,
  entry: ManifestEntry,
  insecure: boolean | undefined,
): Promise<boolean> {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const { url } = entry;
  const isInline = url.startsWith(INLINE_SCHEME);
  // An inline bundle comes the same way as its digest did.
  const digests = (isInline ? [] : digestsOf(entry)).map(([name, expected]) => ({
    expected,
    hash: createHash(name),
  }));
  let size = 0;
  const observe = (chunk: Buffer) => {
    size += chunk.length;
    for (const { hash } of digests) hash.update(chunk);
  };
  let chunks: Chunks;
  try {
    chunks = await (isInline && peer.inlineCloneBundle
      ? peer.inlineCloneBundle(url.slice(INLINE_SCHEME.length), repo.metadata.path)
      : fetchBundle(repo, url, insecure, observe));
  } catch (error) {
    if (!isHgError(error, "remote")) throw error;
    const problem = error instanceof HttpStatusError ? "HTTP error" : "error";
    repo.ui.warn(`${problem} fetching bundle: ${error.message.replace(/^error: /, "")}\n`);
    return false;
  }
  for (const { expected, hash } of digests) {
    const found = hash.digest("hex");
    if (found !== expected)
      throw new HgError(
        "abort",
        `file with digest ${expected} expected, but ${found} found for ${size} bytes`,
      );
  }
  const bundle = openBundle(chunks, "stream");
  const receipt = new Receipt(repo, { source: "clonebundles", url, name: "bundleurl" });
  if (bundle.format === "files") receivePackedBundle(repo, bundle.body);
  else receipt.run(() => new PartApplier(receipt).applyBundle(bundle));
  return true;
}

/** Seeds an empty repository from a bundle that the peer advertises. Gives whether it offered any. */
export async function applyCloneBundle(
  repo: WorkingRepository,
  peer: Peer,
  options: PullOptions,
): Promise<boolean> {
  const { ui, config } = repo;
  if (!config.boolean("ui", "clonebundles") || !peer.capabilities.has("clonebundles")) return false;
  const entries = parseBundleManifest(await peer.cloneBundles());
  const [best] = byPreference(
    repo,
    entries.flatMap((entry) => usable(repo, entry, options.stream)),
  );
  if (entries.length === 0) {
    ui.note("no clone bundles available on remote; falling back to regular clone\n");
  } else if (!best) {
    ui.warn("no compatible clone bundles available on server; falling back to regular clone\n");
    ui.warn("(you may want to report this to the server operator)\n");
  } else {
    ui.status(
      `applying clone bundle from ${best.url.startsWith(INLINE_SCHEME) ? best.url : hidePassword(best.url)}\n`,
    );
    if (await tryCloneBundle(repo, peer, best, options.insecure))
      ui.status("finished applying clone bundle\n");
    else if (config.boolean("ui", "clonebundlefallback")) ui.warn("falling back to normal clone\n");
    else {
      throw new HgError("abort", "error applying bundle", {
        hint: 'if this error persists, consider contacting the server operator or disable clone bundles via "--config ui.clonebundles=false"',
      });
    }
  }
  return true;
}

export async function applyLinkedBundle(
  receipt: Receipt,
  { parameters }: IncomingPart,
  options: PullOptions,
): Promise<void> {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const required = (name: string) => {
    const value = parameters.get(name);
    if (value === undefined) throw new HgError("abort", `remote-changegroup: missing "${name}" param`);
    return value;
  };
  const url = required("url");
  if (!/^https?:/.test(url))
    throw new HgError("abort", `remote-changegroup does not support ${parseUrl(url).scheme} urls`);
  const expectedSize = Number(required("size"));
  const names = splitWords(parameters.get("digests") ?? "").filter((name) =>
    ["md5", "sha1", "sha512"].includes(name),
  );
  const digests = names.map((name) => ({
    name,
    expected: required(`digest:${name}`),
    hash: createHash(name),
  }));
  let size = 0;
  const chunks = await fetchBundle(receipt.repo, url, options.insecure, (chunk) => {
    size += chunk.length;
    for (const { hash } of digests) hash.update(chunk);
  });
  const checks = [
    ["size", expectedSize, size],
    ...digests.map(({ name, expected, hash }) => [name, expected, hash.digest("hex")]),
  ];
  for (const [name, expected, actual] of checks) {
    if (expected === actual) continue;
    throw new HgError(
      "abort",
      `bundle at ${hidePassword(url)} is corrupted:\n${name} mismatch: expected ${expected}, got ${actual}`,
    );
  }
  const bundle = openBundle(chunks, hidePassword(url));
  if (bundle.format !== "changegroup")
    throw new HgError("abort", `${hidePassword(url)}: not a bundle version 1.0`);
  new PartApplier(receipt).applyBundle(bundle);
}
