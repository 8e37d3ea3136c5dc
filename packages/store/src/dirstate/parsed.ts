import { BoundedCache } from "@amalgam/base/bounded-cache";
import type { DirstateFormat, DirstateListing } from "./format.ts";

const MOST_BYTES = 8 << 20;

/** The dirstates that earlier commands have parsed. One is used again only if the files have the very same bytes. */
export class ParsedDirstates {
  private readonly parsed = new BoundedCache<string, { bytes: Buffer[]; listing: DirstateListing }>(
    MOST_BYTES,
  );

  /** Nothing in the result may be changed. */
  parse(path: string, format: DirstateFormat, contents: Buffer): DirstateListing {
    const data = format.readData?.(contents);
    const bytes = data ? [contents, data] : [contents];
    const known = this.parsed.get(path);
    const isSame =
      known?.bytes.length === bytes.length && bytes.every((part, at) => part.equals(known.bytes[at]));
    if (isSame) return known.listing;
    const listing = format.parseFiles(contents, data);
    this.parsed.set(path, { bytes, listing }, contents.length + (data?.length ?? 0) + (64 << 10));
    return listing;
  }
}
