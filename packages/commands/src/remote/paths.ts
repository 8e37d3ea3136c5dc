import { configuredPaths, type RemotePath } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import { createFormatter } from "@amalgam/query/formatter";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

function subOptionsOf({ options }: RemotePath): [string, string][] {
  return Object.entries(options).map(([name, value]) => [
    name,
    value === true ? "yes" : value === false ? "no" : value,
  ]);
}

function describe(path: RemotePath): string {
  const subOptions = subOptionsOf(path).map(
    ([option, text]) => `${path.name}:${option} = ${option === "pushurl" ? hidePassword(text) : text}\n`,
  );
  return `${path.name} = ${hidePassword(path.rawLocation)}\n${subOptions.join("")}`;
}

export default defineBuiltin({
  summary: "show the names that stand for other repositories",
  usage: "[NAME]",
  description: `Lists the entries of [paths], or gives the location of one. Pulls use "default" when no source is given, and pushes use "default-push" or else "default".

Templates have the keywords name, url and pushurl. Exits with 1 if there is no such name.`,
  options: templateOptions,
  arguments: { max: 1 },
  repository: "optional",
  run(call) {
    const { ui, session, options, args } = call;
    const [wanted] = args;
    const paths = [...configuredPaths(session).values()]
      .flat()
      .filter(({ name }) => !wanted || name === wanted);
    ui.page("paths");
    const formatter = createFormatter(call, "paths", options.template);
    for (const path of paths) {
      const brief = wanted ? "" : `${path.name}\n`;
      const plain = ui.quiet ? brief : wanted ? `${hidePassword(path.rawLocation)}\n` : describe(path);
      const subOptions = Object.fromEntries(subOptionsOf(path));
      formatter.item({ name: path.name, url: path.rawLocation, ...subOptions }, { plain });
    }
    formatter.end();
    if (!wanted || paths.length > 0) return 0;
    if (!ui.quiet) ui.warn("not found!\n");
    return 1;
  },
});
