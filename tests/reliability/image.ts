// A folder's files held in memory: what a process that died at some moment would leave behind.
import { createHash } from "node:crypto";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";

/** By relative path: a file's contents, a link's target, or null for a folder. */
export type Image = Map<string, Buffer | string | null>;

/** Above any process id that a system hands out. */
export const DEAD_PROCESS = 99_999_999;

export function takeImage(root: string, folder = "", image: Image = new Map()): Image {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const name = join(folder, entry.name);
    // A lock that this process holds becomes one whose holder has died.
    if (entry.isSymbolicLink())
      image.set(name, readlinkSync(join(root, name)).replace(/:\d+$/, `:${DEAD_PROCESS}`));
    else if (entry.isDirectory()) takeImage(root, name, image.set(name, null));
    else image.set(name, readFileSync(join(root, name)));
  }
  return image;
}

export function restoreImage(image: Image, root: string): void {
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root, { recursive: true });
  for (const [name, contents] of image) {
    if (contents === null) mkdirSync(join(root, name));
    else if (typeof contents === "string") symlinkSync(contents, join(root, name));
    else writeFileSync(join(root, name), contents);
  }
}

/** Equal for images whose chosen files are. Temporary files, which nothing reads, never count. */
export function fingerprint(image: Image, chosen = /./): string {
  const hash = createHash("sha1");
  for (const [name, contents] of image) {
    if (contents !== null && chosen.test(name) && !name.includes(".tmp-"))
      hash.update(`\0${name}\0`).update(contents);
  }
  return hash.digest("hex");
}
