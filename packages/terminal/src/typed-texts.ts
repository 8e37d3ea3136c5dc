// `.hg/typed-text` holds what users have saved in an editor, one plain file each, named `TIME-PID-NUMBER.ACTION.txt`.
// No transaction knows these files, so no rollback or recovery takes one away.

import type { Directory } from "@amalgam/base/platform/directory";
import { readFileIfExists, removeIfExists } from "@amalgam/base/platform/files";
import { processId } from "@amalgam/base/platform/machine";
import { relative } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";
import type { TypedTextOptions } from "@amalgam/base/ui";

const FOLDER = "typed-text";
const DAYS_KEPT = 90;
const DAY = 24 * 60 * 60 * 1000;

/** `20240131T120000.000Z`, which sorts by time. */
function stampOf(time: number): string {
  return new Date(time).toISOString().replace(/[-:]/g, "");
}

function removeExpired(metadata: Directory): void {
  const oldest = stampOf(Date.now() - DAYS_KEPT * DAY);
  for (const name of metadata.list(FOLDER)) {
    if (/^\d{8}T\d{6}\.\d{3}Z-/.test(name) && name < oldest) metadata.remove(`${FOLDER}/${name}`);
  }
}

/** The texts that were typed during one command line. */
export class TypedTexts {
  /** The `.hg` folder of the first repository that was opened. */
  metadata: Directory | undefined;
  private readonly kept: { readonly path: string; isSafe?(): boolean }[] = [];

  /** Gives false if no repository is open. */
  save(contents: Uint8Array | string, { action, isSafe }: TypedTextOptions): boolean {
    const { metadata } = this;
    if (!metadata) return false;
    const kind = (action ?? "text").replace(/[^\w-]/g, "_");
    const name = `${FOLDER}/${stampOf(Date.now())}-${processId()}-${this.kept.length + 1}.${kind}.txt`;
    metadata.write(name, contents, { durable: true });
    this.kept.push({ path: metadata.pathOf(name), isSafe });
    removeExpired(metadata);
    return true;
  }

  /** Removes an editor's file, once anything new in it has been saved. Otherwise that file is the copy. */
  collect(path: string, offered: Buffer, options: TypedTextOptions): void {
    try {
      const contents = readFileIfExists(path);
      if (!contents?.length || contents.equals(offered) || this.save(contents, options)) {
        removeIfExists(path);
        return;
      }
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
    this.kept.push({ path, isSafe: options.isSafe });
  }

  /** For a command that has failed: where to find each text that has not reached its place. */
  notes(cwd: string): string {
    const shown = (path: string) => (path.includes("/.hg/") ? relative(cwd, path) : path);
    return this.kept
      .filter(({ isSafe }) => !isSafe?.())
      .map(({ path }) => `note: what you typed is saved in ${shown(path)}\n`)
      .join("");
  }
}
