import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { splitOnce, trim } from "@amalgam/base/strings";
import { describeTree } from "@amalgam/query/syntax/tree";
import { parseTemplate } from "@amalgam/query/template/parse";
import { Templater } from "@amalgam/query/template/templater";
import { defineBuiltin } from "../definition/define.ts";

function parseDefinition(definition: string): [string, string] {
  const [key, value] = splitOnce(definition, "=").map((part) => part && trim(part));
  if (!key || value === undefined) throw new HgError("abort", `malformed keyword definition: ${definition}`);
  return [key, value];
}

function explain(templater: Templater, template: string): void {
  const { ui } = templater;
  const parsed = parseTemplate(template);
  ui.write(`${describeTree(parsed)}\n`);
  const expanded = describeTree(templater.aliases.expand(parsed));
  if (expanded !== describeTree(parsed)) ui.write(`* expanded:\n${expanded}\n`);
  for (const [kind, names] of Object.entries(templater.namesIn(template))) {
    ui.write(`* ${kind}: ${sortedText(names).join(", ")}\n`);
  }
}

export default defineBuiltin({
  summary: "parse and render a template",
  usage: "[-r REV]... [-D KEY=VALUE]... TEMPLATE",
  description:
    "Renders the template once, or for each revision of -r. With --verbose, first shows how it is parsed.",
  options: {
    rev: { short: "r", type: "list", valueName: "REV", help: "render the template for these changesets" },
    define: { short: "D", type: "list", valueName: "KEY=VALUE", help: "add a keyword" },
  },
  arguments: { min: 1, max: 1 },
  repository: "optional",
  run(call) {
    const { queries, ui, options, args } = call;
    if (options.rev.length > 0 && !queries) {
      throw new HgError("abort", "there is no Mercurial repository here (.hg not found)");
    }
    const revs = options.rev.length > 0 ? queries?.revs(options.rev) : undefined;
    const fields = Object.fromEntries(options.define.map(parseDefinition));
    const templater = new Templater(call);
    if (ui.verbose) explain(templater, args[0]);
    const render = templater.compile(args[0]);
    if (!revs) ui.write(render(templater.scope({ fields })));
    for (const [index, rev] of revs?.toArray().entries() ?? []) {
      ui.write(render(templater.scope({ fields, rev }, undefined, index)));
    }
  },
});
