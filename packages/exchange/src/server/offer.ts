// What a repository says that it can do.

import { percentEncode } from "@amalgam/base/percent-encoding";
import { splitOnce } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import { offeredVersions } from "@amalgam/repo/bundle/parts";
import { allowsStreamClones, formatRequirements } from "@amalgam/repo/bundle/stream-send";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { MARKER_FORMATS } from "@amalgam/repo/storage/markers";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { type BundleCapabilities, encodeBundleCapabilities } from "@amalgam/store/bundle/payloads";
import { comparesMarkers, MARKER_CAPABILITIES } from "../markers/range-hashes.ts";
import type { Capabilities } from "../peer.ts";

/** Whether `devel.legacy.exchange` asks for an older way of exchanging something. */
export function usesLegacy(config: Config, feature: "bundle1" | "phases" | "bookmarks"): boolean {
  const features = config.list("devel", "legacy.exchange");
  return features.includes(feature) && !(feature === "bundle1" && features.includes("bundle2"));
}

export function isExtensionEnabled(config: Config, name: string): boolean {
  return [name, `hgext.${name}`].some((key) => config.string("extensions", key)?.startsWith("!") === false);
}

export function ownBundleCapabilities(repo: EvolvingHistory, role: "client" | "server"): BundleCapabilities {
  const { config } = repo;
  const capabilities = new Map<string, readonly string[]>([
    ["HG20", []],
    ["bookmarks", []],
    ["changegroup", offeredVersions(repo)],
    ["digests", ["md5", "sha1", "sha512"]],
    ["error", ["abort", "unsupportedcontent", "pushraced", "pushkey"]],
    ["hgtagsfnodes", []],
    ["listkeys", []],
    ["pushkey", []],
  ]);
  if (repo.obsolescence.isEnabled("exchange"))
    capabilities.set(
      "obsmarkers",
      MARKER_FORMATS.map((format) => `V${format}`),
    );
  if (config.string("server", "concurrent-push-mode") === "check-related")
    capabilities.set("checkheads", ["related"]);
  if (!usesLegacy(config, "phases")) capabilities.set("phases", ["heads"]);
  // A server that fetched whatever URL a pusher names could be aimed at anything that it can reach.
  if (role === "client") capabilities.set("remote-changegroup", ["http", "https"]);
  const streams =
    config.untrusted.boolean("server", "uncompressed") && config.boolean("server", "bundle2.stream");
  if (role === "client" || streams) capabilities.set("stream", ["v2"]);
  return capabilities;
}

/** What a repository on this machine offers. */
export function localCapabilities(repo: EvolvingHistory): Capabilities {
  const capabilities = new Map(
    ["branchmap", "getbundle", "known", "lookup", "pushkey", "unbundle"].map((name) => [name, ""]),
  );
  for (const added of repo.hooks.capabilities.call([])) {
    const [name, value = ""] = splitOnce(added, "=");
    capabilities.set(name, value);
  }
  if (!repo.config.boolean("experimental", "bundle2-advertise", true)) return capabilities;
  return capabilities.set(
    "bundle2",
    percentEncode(encodeBundleCapabilities(ownBundleCapabilities(repo, "server"))),
  );
}

export function wireCapabilities(repo: EvolvingHistory): Capabilities {
  const capabilities = new Map(localCapabilities(repo)).set("unbundle", "HG10GZ,HG10BZ,HG10UN");
  for (const name of ["batch", "changegroupsubset", "unbundlehash"]) capabilities.set(name, "");
  if (isExtensionEnabled(repo.config, "clonebundles") && repo.metadata.exists("clonebundles.manifest")) {
    capabilities.set("clonebundles", "").set("clonebundles_manifest", "");
  }
  if (comparesMarkers(repo)) for (const name of MARKER_CAPABILITIES) capabilities.set(name, "");
  if (!allowsStreamClones(repo)) return capabilities;
  if (repo.config.boolean("server", "preferuncompressed")) capabilities.set("stream-preferred", "");
  const requirements = formatRequirements(repo.requirements).join(",");
  return requirements === "revlogv1"
    ? capabilities.set("stream", "")
    : capabilities.set("streamreqs", requirements);
}

export const FIRST_FORMAT_REFUSAL = {
  message: "incompatible Mercurial client; bundle2 required",
  hint: "see https://www.mercurial-scm.org/wiki/IncompatibleClient",
} as const;

/** The most specific of the `server.bundle1` settings decides. */
export function allowsFirstFormat(
  { config, requirements }: RepositoryStorage,
  action: "pull" | "push",
): boolean {
  const names = [`bundle1gd.${action}`, `bundle1.${action}`, "bundle1gd", "bundle1"];
  const applicable = names.filter((name) => requirements.has("generaldelta") || !name.includes("gd"));
  return config.boolean("server", applicable.find((name) => config.has("server", name)) ?? "bundle1");
}
