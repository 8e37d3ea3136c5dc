import { HgError } from "@amalgam/base/errors";
import { type NodeId, shortId } from "@amalgam/base/node-id";

/** The text was replaced by a tombstone, and no longer matches its hash. */
export const FLAG_CENSORED = 1 << 15;
/** A server has given it other parents, to leave history out of a narrow clone. It does not match its hash. */
export const FLAG_ELLIPSIS = 1 << 14;
/** The stored text points to contents that are kept elsewhere. */
export const FLAG_EXTERNAL = 1 << 13;
const FLAG_HAS_COPIES_INFO = 1 << 12;

/** Translates between the stored text of revisions that have a flag and the text that is hashed. */
export interface FlagProcessor {
  read(stored: Buffer): Buffer;
  write(text: Buffer): Buffer;
  /** What a repository must require once it has such a revision. */
  readonly requirement?: string;
  /** Whether a new file revision gets the flag. */
  selects?(path: string, size: number): boolean;
  /** What can be told of a file revision without its text. */
  summarize?(stored: Buffer): { readonly size: number; readonly copySource?: { path: string; id: NodeId } };
}

/** Flags that say nothing about how to read the text. */
const INERT_FLAGS = FLAG_CENSORED | FLAG_ELLIPSIS | FLAG_HAS_COPIES_INFO;

export function changesText(flags: number): boolean {
  return (flags & ~INERT_FLAGS) !== 0;
}

/** The processors for a revision's flags, in the order of reading. */
export function processorsFor(flags: number, known: ReadonlyMap<number, FlagProcessor>): FlagProcessor[] {
  const processors: FlagProcessor[] = [];
  for (let flag = 1 << 15; flag > 0; flag >>= 1) {
    if (!changesText(flags & flag)) continue;
    const processor = known.get(flag);
    if (processor) processors.push(processor);
    else if (flag >= FLAG_EXTERNAL)
      throw new HgError("storage", `missing processor for flag '0x${flag.toString(16)}'`);
    else throw new HgError("storage", `incompatible revision flag '0x${flag.toString(16)}'`);
  }
  return processors;
}

export class CensoredError extends HgError {
  constructor(id: NodeId) {
    super("abort", `censored node: ${shortId(id)}`, { hint: "set censor.policy to ignore errors" });
  }
}
