import { closeFile, openFile, readFully } from "@amalgam/base/platform/descriptors";

const MOST_OPEN = 12;

/** A few descriptors that stay open between reads. */
export class OpenFiles {
  private readonly descriptors = new Map<string, number>();

  read(path: string, target: Uint8Array, position: number): number {
    let descriptor = this.descriptors.get(path);
    if (descriptor === undefined) {
      const [oldest] = this.descriptors.keys();
      if (this.descriptors.size >= MOST_OPEN) this.close(oldest);
      descriptor = openFile(path, "r");
    }
    this.descriptors.delete(path);
    this.descriptors.set(path, descriptor);
    return readFully(descriptor, target, position);
  }

  /** Call when the name may have come to stand for another file. */
  close(path: string): void {
    const descriptor = this.descriptors.get(path);
    this.descriptors.delete(path);
    if (descriptor !== undefined) closeFile(descriptor);
  }

  closeAll(): void {
    for (const path of this.descriptors.keys()) this.close(path);
  }
}
