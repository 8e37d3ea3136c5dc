import { toBytes, toText } from "../bytes.ts";
import { withOpenFile, writeFully } from "./descriptors.ts";
import type { Stats } from "./files.ts";
import {
  type Contents,
  copyFile,
  lstatIfExists,
  type ReplaceOptions,
  readFile,
  readFileIfExists,
  removeIfExists,
  renameFile,
  replaceFile,
  statIfExists,
  temporaryName,
  unlessMissing,
} from "./files.ts";
import { listDirectory, makeDirectories, removeTree } from "./folders.ts";
import { dirname } from "./paths.ts";

/**
 * Files under one folder of our own, such as `.hg` or the store, by relative name. Writing makes missing
 * parent folders and never changes a file that a hard-linked clone shares.
 */
export class Directory {
  /** @param createMode Permissions for new folders and files, where the umask's would shut out a group. */
  constructor(
    readonly path: string,
    readonly createMode?: number,
  ) {}

  pathOf(name: string): string {
    return name === "" ? this.path : `${this.path}/${name}`;
  }

  subdirectory(name: string): Directory {
    return new Directory(this.pathOf(name), this.createMode);
  }

  stat(name: string): Stats | undefined {
    return lstatIfExists(this.pathOf(name));
  }

  exists(name: string): boolean {
    return this.stat(name) !== undefined;
  }

  read(name: string): Buffer {
    return readFile(this.pathOf(name));
  }

  readIfExists(name: string): Buffer | undefined {
    return readFileIfExists(this.pathOf(name));
  }

  readTextIfExists(name: string): string | undefined {
    const contents = this.readIfExists(name);
    return contents && toText(contents);
  }

  /** The names in a folder, in no particular order; none if it is missing. */
  list(name = ""): string[] {
    return unlessMissing(() => listDirectory(this.pathOf(name))) ?? [];
  }

  /** Replaces the file in one step. */
  write(name: string, contents: Contents, options: Pick<ReplaceOptions, "durable"> = {}): void {
    const path = this.pathOf(name);
    this.ensureFolder(dirname(path));
    replaceFile(path, contents, { ...options, mode: this.createMode && this.createMode & 0o666 });
  }

  append(name: string, contents: Uint8Array | string): void {
    this.prepareForUpdate(name);
    withOpenFile(this.pathOf(name), "a", (descriptor) => writeFully(descriptor, toBytes(contents)));
  }

  /** Makes a file safe to change in place: its folder exists, and no other name shares its contents. */
  prepareForUpdate(name: string): void {
    const path = this.pathOf(name);
    const stats = statIfExists(path);
    if (!stats) {
      if (this.createMode === undefined) this.ensureFolder(dirname(path));
      else this.write(name, "");
    } else if (stats.nlink > 1) {
      const copy = `${dirname(path)}/${temporaryName("copy")}`;
      try {
        copyFile(path, copy);
        renameFile(copy, path);
      } finally {
        removeIfExists(copy);
      }
    }
  }

  makeDirectory(name: string): void {
    this.ensureFolder(this.pathOf(name));
  }

  rename(from: string, to: string): void {
    this.ensureFolder(dirname(this.pathOf(to)));
    renameFile(this.pathOf(from), this.pathOf(to));
  }

  /** Removes a file if it exists. */
  remove(name: string): void {
    removeIfExists(this.pathOf(name));
  }

  /** Removes a folder with everything in it, if it exists. */
  removeTree(name: string): void {
    if (this.exists(name)) removeTree(this.pathOf(name));
  }

  private ensureFolder(path: string): void {
    makeDirectories(path, this.createMode);
  }
}
