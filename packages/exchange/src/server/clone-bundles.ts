// Clone bundles that a server sends itself, from `.hg/bundle-cache`. The answer is the bundle after its length,
// as a varint.
import { HgError } from "@amalgam/base/errors";
import { statIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { type Chunks, concatenate, readFileChunks } from "@amalgam/base/streams/chunks";
import { splitLines } from "@amalgam/base/strings";
import { varint } from "@amalgam/repo/bundle/stream-send";
import type { History } from "@amalgam/repo/history/history";
import { INLINE_SCHEME, parseBundleManifest } from "../bundle-manifest.ts";

export function cloneBundleManifest({ metadata }: History): string {
  return metadata.readTextIfExists("clonebundles.manifest") ?? "";
}

/** For clients from before Mercurial 6.5, which would take an inline bundle for a URL. */
export function manifestWithoutInline(repo: History): string {
  const lines = splitLines(cloneBundleManifest(repo)).filter((line) => !line.startsWith(INLINE_SCHEME));
  return lines.map((line) => `${line}\n`).join("");
}

/** Only what the manifest lists is sent, so a client cannot name any other file. */
export function inlineBundle(repo: History, name: string): Chunks {
  const isListed = parseBundleManifest(cloneBundleManifest(repo)).some(
    ({ url }) => url === INLINE_SCHEME + name,
  );
  const path = resolve(
    repo.metadata.path,
    repo.config.string("server", "peer-bundle-cache-root") ?? "",
    name,
  );
  const stats = isListed && !name.split("/").includes("..") ? statIfExists(path) : undefined;
  if (!stats?.isFile()) throw new HgError("abort", `clonebundle ${name} does not exist`);
  repo.hooks.ask("pretransmit-inline-clone-bundle", { clonebundlepath: name });
  return concatenate([varint(stats.size)], readFileChunks(path, stats.size));
}
