// As `git clone` does on one machine, a clone links the source's objects instead of packing and indexing them again.
// The fetch that follows checks that they are complete.
import { platform } from "amalgam-hg";

const OBJECT_FILE = /^(pack\/pack-\w+\.(pack|idx)|[0-9a-f]{2}\/[0-9a-f]{38})$/;

export function linkObjects(source: string, folder: string): void {
  const { files, paths } = platform;
  const inTree = paths.join(source, ".git");
  const objects = paths.join(files.exists(inTree) ? inTree : source, "objects");
  // Someone else could change a linked file later.
  const isOurs = (kind: string, path: string) => {
    const info = files.info(path);
    return info?.kind === kind && info.isOurs;
  };
  if (!isOurs("folder", paths.dirname(objects)) || !isOurs("folder", objects)) return;
  for (const inner of files.list(objects).filter((name) => isOurs("folder", paths.join(objects, name)))) {
    // Git uses a pack once it sees the index, so that comes last.
    for (const name of files.list(paths.join(objects, inner)).reverse()) {
      const path = paths.join(objects, inner, name);
      if (OBJECT_FILE.test(`${inner}/${name}`) && isOurs("file", path))
        files.linkOrCopy(path, paths.join(folder, "objects", inner, name));
    }
  }
}
