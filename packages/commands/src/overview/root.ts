import { createFormatter } from "@amalgam/query/formatter";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

export default defineBuiltin({
  summary: "print the top folder of the working copy",
  description: "A template can use {reporoot}, {hgpath} (the .hg folder) and {storepath} (the history).",
  options: templateOptions,
  arguments: { max: 0 },
  run(call) {
    const { root, metadata, storeDirectory } = call.repo;
    const formatter = createFormatter(call, "root", call.options.template);
    formatter.item(
      { reporoot: root, hgpath: metadata.path, storepath: storeDirectory.path },
      { plain: `${root}\n` },
    );
    formatter.end();
  },
});
