import { storedText } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { paddingAfter, shownId } from "./listing.ts";

export default defineBuiltin({
  summary: "list the tags",
  description: `Shows global and local tags, newest changeset first. With --verbose, local ones are marked as such, and
with --quiet only the names are shown.

A template can use {tag} and {type} beside the keywords of the changeset.`,
  options: templateOptions,
  arguments: { max: 0 },
  run(call) {
    const { repo, ui } = call;
    ui.page("tags");
    const formatter = createFormatter(call, "tags", call.options.template);
    for (const { name, id, rev, type } of repo.tags.list().reverse()) {
      const local = ui.encoding.toLocal(name);
      const columns = [
        local,
        ...(ui.quiet ? [] : [`${paddingAfter(ui, local, 30)} ${`${rev}`.padStart(5)}:${shownId(ui, id)}`]),
        ...(ui.verbose && type === "local" ? [" local"] : []),
      ];
      const line = columns
        .map((column) => ui.label(column, type === "local" ? "tags.local" : "tags.normal"))
        .join("");
      formatter.item(
        { tag: storedText(name, ui.encoding), rev, node: id, type: type === "local" ? type : "" },
        { plain: `${line}\n`, rev },
      );
    }
    formatter.end();
  },
});
