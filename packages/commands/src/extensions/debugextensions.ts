import { createFormatter } from "@amalgam/query/formatter";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { allExtensions } from "./list.ts";

export default defineBuiltin({
  summary: "name the extensions that are in use, for scripts",
  description: "--verbose adds where each comes from. Templates also have what 'hg extensions' gives them.",
  options: templateOptions,
  repository: "optional",
  arguments: { max: 0 },
  run(call) {
    const formatter = createFormatter(call, "debugextensions", call.options.template);
    for (const { name, status, origin, summary = null, version = null } of allExtensions(call.session)) {
      if (status !== "enabled") continue;
      const bundled = origin === "bundled";
      const details = call.ui.verbose ? `  location: ${origin}\n  bundled: ${bundled ? "yes" : "no"}\n` : "";
      formatter.item(
        {
          name,
          source: origin,
          bundled,
          testedwith: [],
          buglink: "",
          status,
          origin,
          summary,
          version,
          error: null,
        },
        { plain: `${name}\n${details}` },
      );
    }
    formatter.end();
  },
});
