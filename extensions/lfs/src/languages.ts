import { type Changeset, type FilesetPredicate, HgError, type TemplateKeyword, toText } from "amalgam-hg";
import { pointerIn } from "./pointer.ts";

function removesLargeFile(
  changeset: Changeset | undefined,
  parent: Changeset | undefined,
  path: string,
): boolean {
  return !changeset?.file(path) && pointerIn(parent, path) !== undefined;
}

export const lfsFileset: FilesetPredicate = {
  name: "lfs",
  help: "lfs(): files that are stored as large files, or were until they were removed",
  matcher({ changeset, parents: [parent] }, args) {
    if (args.length > 0) throw new HgError("parse", "lfs takes no arguments");
    return (path) => pointerIn(changeset, path) !== undefined || removesLargeFile(changeset, parent, path);
  },
};

export const lfsFilesKeyword: TemplateKeyword = {
  name: "lfs_files",
  help: "The large files that the changeset touches, each with {file}, {lfsoid}, {lfspointer} and {rawdata}.",
  value(changeset) {
    const rows = changeset.files.toSorted().flatMap((file) => {
      const pointer = pointerIn(changeset, file);
      if (!pointer && !removesLargeFile(changeset, changeset.parents[0], file)) return [];
      const rawdata = toText(changeset.file(file)?.stored.read() ?? new Uint8Array());
      return {
        file,
        lfsoid: pointer?.oid ?? "",
        lfspointer: pointer?.fields ?? new Map<string, string>(),
        rawdata,
      };
    });
    return { rows, shownAs: "file" };
  },
};
