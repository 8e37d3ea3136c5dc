import { BoundedCache } from "@amalgam/base/bounded-cache";
import type { Stats } from "@amalgam/base/platform/files";
import type { DirstateFormat, DirstateListing } from "./format.ts";

const MOST_BYTES = 8 << 20;
/** No file system's clock is as coarse as this. */
const REST_MILLISECONDS = 3000;

interface Parsed {
  readonly contents: Buffer;
  readonly data: Buffer | undefined;
  /** The data file's identity, if it had been at rest for so long that any change must alter that. */
  readonly restingAs: string | undefined;
  readonly listing: DirstateListing;
}

export function identityOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "";
}

/** The dirstates that earlier commands have parsed. One is used again only if the files have the very same bytes. */
export class ParsedDirstates {
  private readonly parsed = new BoundedCache<string, Parsed>(MOST_BYTES);

  /** Nothing in the result may be changed. */
  parse(path: string, format: DirstateFormat, contents: Buffer): DirstateListing {
    const earlier = this.parsed.get(path);
    const known = earlier?.contents.equals(contents) ? earlier : undefined;
    const now = Date.now();
    const stats = format.statData?.(contents);
    if (known && (!format.readData || known.restingAs === identityOf(stats))) return known.listing;
    const data = format.readData?.(contents);
    const listing = data && known?.data?.equals(data) ? known.listing : format.parseFiles(contents, data);
    const restingAs = stats && stats.ctimeMs + REST_MILLISECONDS < now ? identityOf(stats) : undefined;
    const size = contents.length + (data?.length ?? 0) + (64 << 10);
    this.parsed.set(path, { contents, data, restingAs, listing }, size);
    return listing;
  }
}
