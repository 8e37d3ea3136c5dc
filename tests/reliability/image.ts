// A folder's files held in memory: what a process that died at some moment would leave behind.
import { createHash } from "node:crypto";
import {
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { removeIfExists } from "../../packages/base/src/platform/files.ts";

/** By relative path: a file's contents, a link's target, or null for a folder. Hard links share one buffer. */
export type Image = Map<string, Buffer | string | null>;

/** Above any process id that a system hands out. */
export const DEAD_PROCESS = 99_999_999;

export function takeImage(root: string): Image {
  const image: Image = new Map();
  const byInode = new Map<number, Buffer>();
  const visit = (folder: string) => {
    for (const entry of readdirSync(`${root}/${folder}`, { withFileTypes: true })) {
      const name = folder + entry.name;
      const path = `${root}/${name}`;
      if (entry.isSymbolicLink()) {
        // A lock that is held becomes one whose holder has died.
        image.set(name, readlinkSync(path).replace(/:\d+$/, `:${DEAD_PROCESS}`));
      } else if (entry.isDirectory()) {
        image.set(name, null);
        visit(`${name}/`);
      } else {
        const { ino } = lstatSync(path);
        const contents = byInode.get(ino) ?? readFileSync(path);
        byInode.set(ino, contents);
        image.set(name, contents);
      }
    }
  };
  visit("");
  return image;
}

/** The buffers that have more than one name. */
function hardLinked(image: Image): unknown[] {
  const seen = new Set<unknown>();
  return [...image.values()].filter((contents) => seen.has(contents) || !seen.add(contents));
}

/** Writes only what differs, which is much of the speed of the sweep. */
export function restoreImage(image: Image, root: string): void {
  mkdirSync(root, { recursive: true });
  const present = takeImage(root);
  const linked = new Set([...hardLinked(present), ...hardLinked(image)]);
  for (const [name, found] of present) {
    const wanted = image.get(name);
    const isSame =
      Buffer.isBuffer(found) && Buffer.isBuffer(wanted)
        ? !linked.has(found) && !linked.has(wanted) && found.equals(wanted)
        : found === null && wanted === null;
    if (isSame) continue;
    if (found === null) rmSync(`${root}/${name}`, { recursive: true, force: true });
    else removeIfExists(`${root}/${name}`);
    present.delete(name);
  }
  const written = new Map<Buffer, string>();
  for (const [name, contents] of image) {
    const path = `${root}/${name}`;
    if (present.has(name)) continue;
    if (contents === null) mkdirSync(path);
    else if (typeof contents === "string") symlinkSync(contents, path);
    else if (written.has(contents)) linkSync(written.get(contents) as string, path);
    else {
      writeFileSync(path, contents);
      written.set(contents, path);
    }
  }
}

/** Equal for images whose chosen files are. Temporary files, which nothing reads, never count. */
export function fingerprint(image: Image, isChosen: (name: string) => boolean = () => true): string {
  const hash = createHash("sha1");
  for (const [name, contents] of image) {
    if (contents !== null && !name.endsWith("~") && isChosen(name))
      hash.update(`\0${name}\0`).update(contents);
  }
  return hash.digest("hex");
}
