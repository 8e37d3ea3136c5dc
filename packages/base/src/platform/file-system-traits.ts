import { isSystemError } from "../system-errors.ts";
import { setOpenFileMode, statOpenFile, withOpenFile } from "./descriptors.ts";
import type { Directory } from "./directory.ts";
import { isSameFile, makeSymbolicLink, removeIfExists, temporaryName } from "./files.ts";

/** What the working copy's file system can hold, found out by trying when it first matters. */
export class FileSystemTraits {
  private executableBit: boolean | undefined;
  private symbolicLinks: boolean | undefined;
  private foldsCase: boolean | undefined;

  constructor(private readonly metadata: Directory) {}

  get hasExecutableBit(): boolean {
    const keepsMode = (descriptor: number, mode: number) => {
      setOpenFileMode(descriptor, mode);
      return (statOpenFile(descriptor).mode & 0o100) === (mode & 0o100);
    };
    this.executableBit ??= this.supports((path) =>
      withOpenFile(path, "wx", (descriptor) => keepsMode(descriptor, 0o700) && keepsMode(descriptor, 0o600)),
    );
    return this.executableBit;
  }

  get hasSymbolicLinks(): boolean {
    this.symbolicLinks ??= this.supports((path) => {
      makeSymbolicLink("target", path);
      return true;
    });
    return this.symbolicLinks;
  }

  /** Told by whether `.hg` is also found as `.HG`, so that nothing is written. */
  get ignoresCase(): boolean {
    if (this.foldsCase === undefined) {
      const capitals = this.metadata.path.replace(/\.hg$/, ".HG");
      this.foldsCase = capitals !== this.metadata.path && isSameFile(capitals, this.metadata.path);
    }
    return this.foldsCase;
  }

  /** The time that a file changed now would get, in milliseconds. */
  readClock(): number | undefined {
    try {
      return this.withTemporaryPath((path) =>
        withOpenFile(path, "wx", (descriptor) => statOpenFile(descriptor).mtimeMs),
      );
    } catch (error) {
      if (isSystemError(error)) return undefined;
      throw error;
    }
  }

  /** A repository that cannot be written to is taken to be on an ordinary file system. */
  private supports(trial: (path: string) => boolean): boolean {
    try {
      return this.withTemporaryPath(trial);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      return !isSystemError(error, "EPERM", "ENOTSUP", "ENOSYS", "EINVAL");
    }
  }

  private withTemporaryPath<Result>(use: (path: string) => Result): Result {
    const path = this.metadata.pathOf(temporaryName());
    try {
      return use(path);
    } finally {
      removeIfExists(path);
    }
  }
}
