import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Directory } from "@amalgam/base/platform/directory";
import { removeEmptyDirectory } from "@amalgam/base/platform/folders";
import type { MetadataFiles } from "../interfaces/repository.ts";

/** A name may come from a state file, and so from anywhere. */
export function nameInside(name: string): string {
  if (name.split("/").some((part) => part === "" || part === "..")) {
    throw new HgError("input", `'${name}' is not the name of a file inside .hg`);
  }
  return name;
}

const TRANSACTION_BACKUP = /^(journal|undo)\.backup\./;

/** How files take part in transactions. */
export interface Journaling {
  isOpen(): boolean;
  /** Hears of each file that is about to be written or removed. */
  beforeChange(name: string): void;
}

export function publicMetadata(directory: Directory, journaling?: Journaling): MetadataFiles {
  const list = (folder: string) =>
    sortedText(directory.list(nameInside(folder)).filter((name) => !TRANSACTION_BACKUP.test(name)));
  const changing = (name: string) => {
    nameInside(name);
    journaling?.beforeChange(name);
    return name;
  };
  // A folder goes file by file, since a transaction keeps each one's backup beside it.
  const rename = (from: string, to: string): void => {
    if (!directory.stat(nameInside(from))?.isDirectory()) {
      directory.rename(changing(from), changing(to));
      return;
    }
    for (const name of list(from)) rename(`${from}/${name}`, `${to}/${name}`);
    directory.makeDirectory(nameInside(to));
    if (directory.list(from).length === 0) removeEmptyDirectory(directory.pathOf(from));
  };
  return {
    pathOf: (name) => directory.pathOf(nameInside(name)),
    exists: (name) => directory.exists(nameInside(name)),
    read: (name) => directory.readIfExists(nameInside(name)),
    write: (name, contents, { durable } = {}) => directory.write(changing(name), contents, { durable }),
    append: (name, contents) => directory.append(changing(name), contents),
    rename: (from, to) =>
      journaling?.isOpen() ? rename(from, to) : directory.rename(nameInside(from), nameInside(to)),
    list,
    remove: (name) => directory.remove(changing(name)),
  };
}
