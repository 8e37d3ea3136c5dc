import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Directory } from "@amalgam/base/platform/directory";
import type { MetadataFiles } from "../interfaces/repository.ts";

/** A name may come from a state file, and so from anywhere. */
export function nameInside(name: string): string {
  if (name.split("/").some((part) => part === "" || part === "..")) {
    throw new HgError("input", `'${name}' is not the name of a file inside .hg`);
  }
  return name;
}

export function publicMetadata(directory: Directory): MetadataFiles {
  return {
    pathOf: (name) => directory.pathOf(nameInside(name)),
    exists: (name) => directory.exists(nameInside(name)),
    read: (name) => directory.readIfExists(nameInside(name)),
    write: (name, contents, { durable } = {}) => directory.write(nameInside(name), contents, { durable }),
    append: (name, contents) => directory.append(nameInside(name), contents),
    rename: (from, to) => directory.rename(nameInside(from), nameInside(to)),
    list: (folder) => sortedText(directory.list(nameInside(folder))),
    remove: (name) => directory.remove(nameInside(name)),
  };
}
