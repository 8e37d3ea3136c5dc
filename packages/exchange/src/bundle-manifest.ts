// The lists of prepared bundles: `clonebundles.manifest` and `pullbundles.manifest`.
import { percentDecode } from "@amalgam/base/percent-encoding";
import { splitLines, splitOnce, splitWords } from "@amalgam/base/strings";

export interface ManifestEntry {
  readonly url: string;
  readonly attributes: ReadonlyMap<string, string>;
}

/** A line for each bundle: its location, and then `key=value` words. */
export function parseBundleManifest(text: string): ManifestEntry[] {
  return splitLines(text)
    .map(splitWords)
    .filter((words) => words.length > 0)
    .map(([url, ...words]) => {
      const pairs = words.map((word) => splitOnce(word, "="));
      return {
        url,
        attributes: new Map(pairs.map(([key, value = ""]) => [percentDecode(key), percentDecode(value)])),
      };
    });
}

/** Starts the URL of a clone bundle that the server sends itself. */
export const INLINE_SCHEME = "peer-bundle-cache://";
