import { compareText, fromByteString, sortedText } from "@amalgam/base/bytes";
import type { Directory } from "@amalgam/base/platform/directory";
import { statIfExists } from "@amalgam/base/platform/files";
import { Fncache } from "./fncache.ts";
import { decodeCase, decodeFolders, encodeStoreName, type StoreLayout } from "./path-encoding.ts";

export interface StoreFile {
  /** Such as `data/README.i`. */
  readonly name: string;
  /** Where it is, relative to the store's folder. */
  readonly encoded: string;
  readonly size: number;
}

const REVLOG_FILE = /\.(?:i|d|n|nd)$/;

/** The store's folder, by the names that journals and the wire protocol use. */
export class StoreFiles {
  /** Undefined in layouts that keep no list. */
  readonly fncache: Fncache | undefined;

  constructor(
    readonly directory: Directory,
    readonly layout: StoreLayout,
  ) {
    this.fncache = layout === "fncache" || layout === "dotencode" ? new Fncache(directory) : undefined;
  }

  encode(name: string): string {
    return encodeStoreName(name, this.layout);
  }

  pathOf(name: string): string {
    return this.directory.pathOf(this.encode(name));
  }

  /** Notes that a file now exists. The list is saved when the transaction closes. */
  register(name: string): void {
    if (name.startsWith("data/") || name.startsWith("meta/")) this.fncache?.add(name);
  }

  /** The files of the revlogs of every file and folder, sorted by name. */
  dataFiles(): StoreFile[] {
    if (!this.fncache)
      return [...this.walk("data"), ...this.walk("meta")].sort((left, right) =>
        compareText(left.name, right.name),
      );
    return sortedText(this.fncache.names()).flatMap((name) => this.describe(name, this.encode(name)));
  }

  /** Their names alone, some of which may be of files that are gone. */
  dataFileNames(): string[] {
    return this.fncache ? sortedText(this.fncache.names()) : this.dataFiles().map(({ name }) => name);
  }

  /** The paths that have a filelog, some of which may be empty. */
  filelogPaths(): string[] {
    return this.dataFileNames().flatMap((name) => /^data\/(.*)\.i$/s.exec(name)?.[1] ?? []);
  }

  /** The files of the manifest and then the changelog, each index after its data: a safe order to copy in. */
  topFiles(): StoreFile[] {
    const rank = (name: string) => (name.startsWith("00changelog") ? 2 : 0) + (name.endsWith(".i") ? 1 : 0);
    return sortedText(this.directory.list())
      .filter((name) => name.startsWith("00") && REVLOG_FILE.test(name))
      .sort((left, right) => rank(left) - rank(right))
      .flatMap((name) => this.describe(name, name));
  }

  private describe(name: string, encoded: string): StoreFile[] {
    const stats = statIfExists(this.directory.pathOf(encoded));
    return stats ? [{ name, encoded, size: stats.size }] : [];
  }

  private walk(folder: string): StoreFile[] {
    return this.directory.list(folder).flatMap((entry) => {
      const encoded = `${folder}/${entry}`;
      if (this.directory.stat(encoded)?.isDirectory()) return this.walk(encoded);
      if (!REVLOG_FILE.test(entry)) return [];
      const decoded = this.layout === "basic" ? encoded : fromByteString(decodeCase(encoded));
      return this.describe(decodeFolders(decoded), encoded);
    });
  }
}
