// Removing a file waits for its blocks to be freed, which is most of a checkout on a disk that trims them. While
// the file is open only its name goes, and the rest is done by the thread of Node's pool that closes it.
import * as fileSystem from "node:fs";
import { systemPath } from "./paths.ts";

/** ext4, XFS and Btrfs. NFS and FUSE keep an open file under another name, which would show. */
const LOCAL_DISKS = [0xef53, 0x58465342, 0x9123683e];

export function canDiscardIn(folder: string): boolean {
  try {
    return (
      process.platform === "linux" && LOCAL_DISKS.includes(fileSystem.statfsSync(systemPath(folder)).type)
    );
  } catch {
    return false;
  }
}

/** A side thread runs this, so it may use nothing from outside itself. */
export function discardWith(files: typeof import("node:fs"), path: string | Buffer): void {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = files.constants;
  // The lowest free descriptor is given out, so a high one shows that the pool is behind.
  const mostOpen = 200;
  let descriptor: number | undefined;
  try {
    descriptor = files.openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  } catch {
    // It is removed the ordinary way, which reports whatever is wrong.
  }
  try {
    files.unlinkSync(path);
  } finally {
    if (descriptor !== undefined && descriptor < mostOpen) files.close(descriptor, () => {});
    else if (descriptor !== undefined) files.closeSync(descriptor);
  }
}

/** Removes a regular file on a disk that `canDiscardIn` accepts. */
export function discardFile(path: string): void {
  discardWith(fileSystem, systemPath(path));
}
