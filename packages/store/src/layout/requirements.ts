// The features that a program must have to use a repository: a name on each line of `.hg/requires`, and
// with `share-safe` also of the store's `requires`.

import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { Directory } from "@amalgam/base/platform/directory";
import { statIfExists } from "@amalgam/base/platform/files";
import { modeToInherit } from "@amalgam/base/platform/machine";
import { resolve } from "@amalgam/base/platform/paths";
import { splitLines } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import type { StoreLayout } from "./path-encoding.ts";

export type Requirements = ReadonlySet<string>;

export const TREE_REQUIREMENT = "treemanifest";
export const NARROW_REQUIREMENT = "narrowhg-experimental";
export const SPARSE_REQUIREMENT = "exp-sparse";

export const SUPPORTED_REQUIREMENTS: readonly string[] = [
  "bookmarksinstore",
  "dirstate-tracked-key-v1",
  "dirstate-v2",
  "dotencode",
  "exp-compression-none",
  "exp-compression-zstd",
  "fncache",
  "generaldelta",
  "internal-phase",
  "internal-phase-2",
  "persistent-nodemap",
  "relshared",
  "revlog-compression-zstd",
  "revlogv1",
  "share-safe",
  "shared",
  "sparserevlog",
  "store",
  TREE_REQUIREMENT,
];

/** What `newRequirements` gives where nothing is configured. */
export const DEFAULT_REQUIREMENTS: readonly string[] = [
  "dotencode",
  "fncache",
  "generaldelta",
  "revlog-compression-zstd",
  "revlogv1",
  "share-safe",
  "sparserevlog",
  "store",
];

/** Those that describe one working copy, and so stay out of a store that others may share. */
export const WORKING_COPY_REQUIREMENTS: readonly string[] = [
  "dirstate-tracked-key-v1",
  "dirstate-v2",
  SPARSE_REQUIREMENT,
  "relshared",
  "share-safe",
  "shared",
];

const MORE_INFORMATION = "see https://mercurial-scm.org/wiki/MissingRequirement for more information";

/** Where a repository keeps its parts. */
export interface RepositoryLayout {
  readonly requirements: Requirements;
  /** The `.hg` folder. */
  readonly metadata: Directory;
  /** The `.hg` folder that holds the store: another repository's in a share, otherwise `metadata`. */
  readonly sharedMetadata: Directory;
  readonly store: Directory;
  /** Only one of a share and its source has `share-safe`. */
  readonly isMismatchedShare?: boolean;
}

function readNames(directory: Directory): string[] {
  return splitLines(directory.readTextIfExists("requires") ?? "");
}

function sharedPath(metadata: Directory, relative: boolean): string {
  const recorded = (metadata.readTextIfExists("sharedpath") ?? "").replace(/\n+$/, "");
  const path = relative ? resolve(metadata.path, recorded) : recorded;
  if (statIfExists(path)) return resolve(path);
  throw new HgError("abort", `.hg/sharedpath points to nonexistent directory ${path}`);
}

/** The store folder's permissions, where the umask would give new files other ones. */
function inheritedMode(storePath: string): number | undefined {
  const mode = statIfExists(storePath)?.mode;
  return mode === undefined ? undefined : modeToInherit(mode);
}

/** Reads the requirements of the repository whose `.hg` is at `path`. Follow with `checkRequirements`. */
export function readLayout(path: string): RepositoryLayout {
  const own = new Directory(path);
  const requirements = new Set(readNames(own));
  const isShare = requirements.has("shared") || requirements.has("relshared");
  const source = isShare ? sharedPath(own, requirements.has("relshared")) : path;
  const sourceNames = isShare ? readNames(new Directory(source)) : [...requirements];
  const isSourceSafe = sourceNames.includes("share-safe");
  const isMismatched = isSourceSafe !== requirements.has("share-safe");
  const stored = isSourceSafe
    ? splitLines(new Directory(`${source}/store`).read("requires").toString("latin1"))
    : [];
  for (const name of isMismatched && !isSourceSafe ? sourceNames : stored) {
    if (!WORKING_COPY_REQUIREMENTS.includes(name)) requirements.add(name);
  }
  const storePath = requirements.has("store") ? `${source}/store` : source;
  const mode = inheritedMode(storePath);
  const metadata = new Directory(path, mode);
  const sharedMetadata = isShare ? new Directory(source, mode) : metadata;
  return {
    requirements,
    metadata,
    sharedMetadata,
    isMismatchedShare: isMismatched,
    store: new Directory(storePath, mode),
  };
}

/** Refuses a repository that needs anything beyond what we and the extensions (`extra`) provide. */
export function checkRequirements(requirements: Requirements, extra: Iterable<string> = []): void {
  const supported = new Set([...SUPPORTED_REQUIREMENTS, ...extra]);
  const unknown = sortedText([...requirements].filter((name) => !supported.has(name)));
  if (unknown.some((name) => !/^[a-zA-Z0-9]/.test(name))) {
    throw new HgError("abort", ".hg/requires file is corrupt");
  }
  if (unknown.includes(SPARSE_REQUIREMENT)) {
    throw new HgError(
      "abort",
      'repository is using sparse feature but sparse is not enabled; enable the "sparse" extensions to access',
    );
  }
  if (unknown.length > 0) {
    const message = `repository requires features unknown to this Mercurial: ${unknown.join(" ")}`;
    throw new HgError("abort", message, { hint: MORE_INFORMATION });
  }
}

export function writeRequirements(metadata: Directory, requirements: Requirements): void {
  const lines = (names: string[]) => names.map((name) => `${name}\n`).join("");
  const names = sortedText(requirements);
  const isOwn = (name: string) => !requirements.has("share-safe") || WORKING_COPY_REQUIREMENTS.includes(name);
  if (requirements.has("share-safe") && !requirements.has("shared") && !requirements.has("relshared")) {
    metadata.write("store/requires", lines(names.filter((name) => !isOwn(name))));
  }
  metadata.write("requires", lines(names.filter(isOwn)));
}

/** Settings that ask for a format that we cannot write. */
const REFUSED_FORMATS = [
  ["format", "exp-use-copies-side-data-changeset"],
  ["format", "exp-archived-phase"],
  ["format", "exp-use-delta-info-flags"],
  ["format", "exp-use-hasmeta-flag"],
  ["format", "exp-use-very-fragile-and-unsafe-plain-store-encoding"],
] as const;

function compressionRequirement(config: Config): string | undefined {
  const engines = config.list("format", "revlog-compression", ["zstd", "zlib"]);
  const engine = engines.find((name) => name === "zstd" || name === "zlib" || name === "none");
  if (engine === "zlib") return undefined;
  if (engine) return engine === "zstd" ? "revlog-compression-zstd" : "exp-compression-none";
  const listed = engines.map((name) => `"${name}"`).join(", ");
  throw new HgError(
    "abort",
    `compression engines ${listed} defined by format.revlog-compression not available`,
    {
      hint: 'run "hg debuginstall" to list available compression engines',
    },
  );
}

/** The requirements that `[format]` asks of a new repository. */
export function newRequirements(config: Config): Set<string> {
  const format = (name: string, fallback: boolean) => config.boolean("format", name, fallback);
  for (const [section, name] of REFUSED_FORMATS) {
    if (config.boolean(section, name)) throw new HgError("abort", `${section}.${name} is not supported`);
  }
  for (const [section, name] of [
    ["experimental", "revlogv2"],
    ["format", "exp-use-changelog-v2"],
  ]) {
    if (config.string(section, name) === "enable-unstable-format-and-corrupt-my-data")
      throw new HgError("abort", `${section}.${name} is not supported`);
  }
  const backend = config.string("storage", "new-repo-backend");
  if (backend !== "revlogv1")
    throw new HgError("abort", `unable to determine repository requirements for storage backend: ${backend}`);
  const hasStore = format("usestore", true);
  const hasFncache = hasStore && format("usefncache", true);
  const hasGeneralDelta = format("generaldelta", false) || format("usegeneraldelta", true);
  const wanted: Record<string, boolean> = {
    revlogv1: true,
    store: hasStore,
    fncache: hasFncache,
    dotencode: hasFncache && format("dotencode", true),
    generaldelta: hasGeneralDelta,
    sparserevlog: hasGeneralDelta && format("sparse-revlog", true),
    "dirstate-v2": format("use-dirstate-v2", false),
    "dirstate-tracked-key-v1":
      format("use-dirstate-tracked-hint", false) &&
      config.integer("format", "use-dirstate-tracked-hint.version", 1) === 1,
    "internal-phase-2": format("use-internal-phase", false),
    bookmarksinstore: hasStore && format("bookmarks-in-store", false),
    "persistent-nodemap": format("use-persistent-nodemap", false),
    "share-safe": hasStore && format("use-share-safe", true),
    [TREE_REQUIREMENT]: config.boolean("experimental", "treemanifest"),
  };
  const requirements = new Set(Object.keys(wanted).filter((name) => wanted[name]));
  const compression = compressionRequirement(config);
  return compression ? requirements.add(compression) : requirements;
}

export function storeLayoutOf(requirements: Requirements): StoreLayout {
  if (!requirements.has("store")) return "basic";
  if (!requirements.has("fncache")) return "store";
  return requirements.has("dotencode") ? "dotencode" : "fncache";
}
