import { resolve } from "@amalgam/base/platform/paths";
import {
  encodePackedBundle,
  formatRequirements,
  hasSecretChangesets,
  revlogFiles,
  totalSize,
} from "@amalgam/repo/bundle/stream-send";
import { writeStreamFile } from "@amalgam/repo/bundle/write";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "pack the store's files into a bundle",
  usage: "FILE",
  description: "Such a bundle is quick to apply, and can serve as a clone bundle.",
  arguments: { min: 1, max: 1 },
  run({ repo, ui, args }) {
    if (hasSecretChangesets(repo)) ui.warn("(warning: stream clone bundle will contain secret revisions)\n");
    repo.withLock(() => {
      const files = revlogFiles(repo);
      ui.status(`writing ${totalSize(files)} bytes for ${files.length} files\n`);
      writeStreamFile(resolve(ui.cwd, args[0]), encodePackedBundle(repo, files));
    });
    ui.write(`bundle requirements: ${formatRequirements(repo.requirements).join(", ")}\n`);
  },
});
