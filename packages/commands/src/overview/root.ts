import { dirname, nativePath } from "@amalgam/base/platform/paths";
import { createFormatter } from "@amalgam/query/formatter";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

export default defineBuiltin({
  summary: "print the top folder of the working copy",
  description: "A template can use {reporoot}, {hgpath} (the .hg folder) and {storepath} (the history).",
  options: {
    shareSource: { type: "boolean", help: "in a share, print the repository that holds the history" },
    ...templateOptions,
  },
  arguments: { max: 0 },
  run(call) {
    const { repo, options } = call;
    const { sharedMetadata, storeDirectory } = repo;
    const root = nativePath(options.shareSource ? dirname(sharedMetadata.path) : repo.root);
    const hgpath = nativePath(options.shareSource ? `${sharedMetadata.path}/` : repo.metadata.path);
    const formatter = createFormatter(call, "root", options.template);
    formatter.item(
      { reporoot: root, hgpath, storepath: nativePath(storeDirectory.path) },
      { plain: `${root}\n` },
    );
    formatter.end();
  },
});
