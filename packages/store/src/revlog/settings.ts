import { HgError } from "@amalgam/base/errors";
import type { Config } from "@amalgam/config/config";
import type { Requirements } from "../layout/requirements.ts";

/** How revisions are stored and read. Any revlog can be read whatever these are. */
export interface RevlogSettings {
  readonly generalDelta: boolean;
  /** Whether long delta chains restart from intermediate snapshots, rather than from whole texts. */
  readonly sparse: boolean;
  readonly compression: "zlib" | "zstd" | "none";
  readonly compressionLevel: number | undefined;
  readonly maxChainLength: number;
  /** How far apart in the file the ends of a chain may be, in revlogs that are not sparse. */
  readonly maxChainSpan: number;
  /** Whether a delta that arrives with a revision may be stored as it is. */
  readonly reuseDeltas: boolean;
  /** Whether the base of such a delta is tried before the parents. */
  readonly reuseDeltaBases: boolean;
  readonly tryBothParents: boolean;
  readonly persistentNodemap: boolean;
  /** Whether a censored file reads as empty, rather than as an error. */
  readonly ignoresCensored: boolean;
  /** Data files are read in aligned blocks of this size. */
  readonly blockSize: number;
}

const DEFAULT_BLOCK_SIZE = 65536;
const SPARSE_MAX_CHAIN_LENGTH = 1000;

function level(config: Config, engine: string, highest: number): number | undefined {
  const value = config.integer("storage", `revlog.${engine}.level`);
  if (value === undefined || (value >= 0 && value <= highest)) return value;
  throw new HgError("abort", `invalid value for \`storage.revlog.${engine}.level\` config: ${value}`);
}

export function compressionOf(requirements: Requirements): RevlogSettings["compression"] {
  if (requirements.has("revlog-compression-zstd") || requirements.has("exp-compression-zstd")) return "zstd";
  return requirements.has("exp-compression-none") ? "none" : "zlib";
}

function readBlockSize(config: Config): number {
  const size = config.integer("format", "chunkcachesize", DEFAULT_BLOCK_SIZE);
  const problem =
    size <= 0 ? "greater than 0" : Number.isInteger(Math.log2(size)) ? undefined : "a power of 2";
  if (problem) throw new HgError("storage", `revlog chunk cache size ${size} is not ${problem}`);
  return size;
}

export function revlogSettings(requirements: Requirements, config: Config): RevlogSettings {
  const sparse = requirements.has("sparserevlog");
  const compression = compressionOf(requirements);
  const levels = { zlib: level(config, "zlib", 9), zstd: level(config, "zstd", 22), none: undefined };
  const reuseDeltas = config.boolean("storage", "revlog.reuse-external-delta", true);
  const span = config.bytes("experimental", "maxdeltachainspan", -1);
  return {
    generalDelta: sparse || requirements.has("generaldelta"),
    sparse,
    compression,
    compressionLevel: levels[compression],
    maxChainLength: config.integer("format", "maxchainlen", sparse ? SPARSE_MAX_CHAIN_LENGTH : 0) || Infinity,
    maxChainSpan: span > 0 ? span : Infinity,
    reuseDeltas,
    reuseDeltaBases:
      reuseDeltas &&
      config.boolean(
        "storage",
        "revlog.reuse-external-delta-parent",
        !config.boolean("format", "generaldelta"),
      ),
    tryBothParents: config.boolean("storage", "revlog.optimize-delta-parent-choice", true),
    blockSize: readBlockSize(config),
    ignoresCensored: config.string("censor", "policy") === "ignore",
    persistentNodemap: requirements.has("persistent-nodemap"),
  };
}
