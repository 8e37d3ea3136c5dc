import type { StoreFiles } from "../layout/store-files.ts";

/** Of a second changelog index, which has the changesets that a transaction has not made final. */
export const PENDING_SUFFIX = ".a";
/** The second is a slip of Mercurial 7.1, in the transaction that splits a changelog which has a nodemap. */
const SUFFIXES = [PENDING_SUFFIX, `.i${PENDING_SUFFIX}`, ".s"];

/**
 * The index that a running transaction wrote for its hooks, if any. Mercurial 7 keeps the index of a revlog that it
 * has split apart until the close: `data/x.i` as `data-s/x.i`, and `00manifest.i` as `00manifest.i.s`.
 */
export function pendingIndexName(files: StoreFiles, revlog: string): string | undefined {
  const index = `${revlog}.i`;
  const candidates = index.includes("/")
    ? [index.replace("/", "-s/")]
    : SUFFIXES.map((suffix) => index + suffix);
  return candidates.find((name) => files.directory.exists(files.encode(name)));
}
