import { fchmodSync, fstatSync, symlinkSync } from "node:fs";
import { withOpenFile } from "@amalgam/base/platform/descriptors";
import type { Directory } from "@amalgam/base/platform/directory";
import { removeIfExists } from "@amalgam/base/platform/files";
import { systemPath } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";

/** What the working copy's file system can hold, found out by trying when it first matters. */
export class FileSystemTraits {
  private executableBit: boolean | undefined;
  private symbolicLinks: boolean | undefined;

  constructor(private readonly metadata: Directory) {}

  get hasExecutableBit(): boolean {
    const keepsMode = (descriptor: number, mode: number) => {
      fchmodSync(descriptor, mode);
      return (fstatSync(descriptor).mode & 0o100) === (mode & 0o100);
    };
    this.executableBit ??= this.supports((path) =>
      withOpenFile(path, "wx", (descriptor) => keepsMode(descriptor, 0o700) && keepsMode(descriptor, 0o600)),
    );
    return this.executableBit;
  }

  get hasSymbolicLinks(): boolean {
    this.symbolicLinks ??= this.supports((path) => {
      symlinkSync("target", systemPath(path));
      return true;
    });
    return this.symbolicLinks;
  }

  /** The time that a file changed now would get, in milliseconds. */
  readClock(): number | undefined {
    try {
      return this.withTemporaryPath((path) =>
        withOpenFile(path, "wx", (descriptor) => fstatSync(descriptor).mtimeMs),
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
    const path = this.metadata.pathOf(`.tmp-${process.pid}-${Math.random().toString(36).slice(2, 10)}~`);
    try {
      return use(path);
    } finally {
      removeIfExists(path);
    }
  }
}
