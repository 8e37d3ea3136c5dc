import { createFormatter } from "@amalgam/query/formatter";
import type { Revlog } from "@amalgam/store/revlog/revlog";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

export default defineBuiltin({
  summary: "list the revlogs, with their counts of revisions and their sizes",
  options: {
    changelog: { short: "c", type: "boolean", help: "list the changelog" },
    manifest: { short: "m", type: "boolean", help: "list the manifest" },
    filelogs: { short: "f", type: "boolean", help: "list the files" },
    ...templateOptions,
  },
  arguments: { max: 0 },
  run(call) {
    const { ui, options } = call;
    const { store } = call.repo;
    const isAll = [options.changelog, options.manifest, options.filelogs].every(
      (given) => given === undefined,
    );
    const formatter = createFormatter(call, "debug-revlog-stats", options.template);
    const show = ({ length, index }: Revlog, type: string, target = "") => {
      const [size, inline] = [index.dataLength(), index.isInline ? "yes" : "no"];
      const plain = `${`${length}`.padStart(9)}${`${size}`.padStart(12)} ${inline.padEnd(3)} ${type.padEnd(9)} ${target}\n`;
      const fields = {
        revlog_rev_count: length,
        revlog_data_size: size,
        revlog_inline: inline,
        revlog_type: type,
        revlog_target: target,
      };
      if (length > 0) formatter.item(fields, { plain });
    };
    if (formatter.isPlain) ui.write("rev-count   data-size inl type      target \n");
    if (isAll || options.changelog) show(store.changelog, "changelog");
    if (isAll || options.manifest) show(store.manifests.revlog, "manifest");
    for (const path of isAll || options.filelogs ? store.files.filelogPaths() : [])
      store.visitFilelog(path, (filelog) => show(filelog, "file", path));
    formatter.end();
  },
});
