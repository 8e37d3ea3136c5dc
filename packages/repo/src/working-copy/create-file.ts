import type { Stats } from "node:fs";

/**
 * Writes a file where there is none. A side thread runs this too, so it uses nothing from outside itself.
 *
 * @param replaced The file that had the name before, whose permissions carry over.
 */
export function createFile(
  files: typeof import("node:fs"),
  path: string | Buffer,
  contents: Uint8Array,
  isExecutable: boolean,
  replaced: Stats | undefined,
): Stats {
  const isKept = replaced?.isFile() === true;
  const readWrite = isKept ? replaced.mode & (isExecutable ? 0o777 : 0o666) : 0o666;
  const mode = isExecutable ? readWrite | ((readWrite & 0o444) >> 2) : readWrite;
  // Exclusive creation cannot write through a link that took the file's place.
  const descriptor = files.openSync(path, "wx", mode);
  try {
    for (let done = 0; done < contents.length; ) done += files.writeSync(descriptor, contents, done);
    const stats = files.fstatSync(descriptor);
    if (!isKept || (stats.mode & 0o777) === mode) return stats;
    try {
      files.fchmodSync(descriptor, mode);
    } catch (error) {
      if (!["EPERM", "ENOTSUP", "ENOSYS"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
    return files.fstatSync(descriptor);
  } finally {
    files.closeSync(descriptor);
  }
}
