import { closeSync, openSync, readSync } from "node:fs";
import { systemPath } from "@amalgam/base/files";

const MOST_OPEN = 12;
const LONGEST_READ = 1 << 30;

/** Fills `target` from a position in a file. Gives how many bytes there were. */
export function readFully(descriptor: number, target: Uint8Array, position: number): number {
  let done = 0;
  while (done < target.length) {
    const count = readSync(
      descriptor,
      target,
      done,
      Math.min(target.length - done, LONGEST_READ),
      position + done,
    );
    if (count === 0) break;
    done += count;
  }
  return done;
}

/** A few descriptors that stay open between reads. */
export class OpenFiles {
  private readonly descriptors = new Map<string, number>();

  read(path: string, target: Uint8Array, position: number): number {
    let descriptor = this.descriptors.get(path);
    if (descriptor === undefined) {
      const [oldest] = this.descriptors.keys();
      if (this.descriptors.size >= MOST_OPEN) this.close(oldest);
      descriptor = openSync(systemPath(path), "r");
    }
    this.descriptors.delete(path);
    this.descriptors.set(path, descriptor);
    return readFully(descriptor, target, position);
  }

  /** Call when the name may have come to stand for another file. */
  close(path: string): void {
    const descriptor = this.descriptors.get(path);
    this.descriptors.delete(path);
    if (descriptor !== undefined) closeSync(descriptor);
  }

  closeAll(): void {
    for (const path of this.descriptors.keys()) this.close(path);
  }
}
