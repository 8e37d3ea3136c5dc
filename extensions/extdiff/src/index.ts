import { defineExtension } from "amalgam-hg";

/** The commands that `[extdiff]` defines, as `NAME = COMMAND LINE` or `cmd.NAME = PROGRAM`. */
function toolNames(items: readonly (readonly [string, string])[]): Set<string> {
  return new Set(
    items
      .map(([key]) => key)
      .filter((key) => !/^(opts|gui)\./.test(key))
      .map((key) => key.replace(/^cmd\./, "")),
  );
}

export default defineExtension({
  name: "extdiff",
  summary: "compare revisions with another program",
  description: `"hg extdiff" runs a program on temporary copies of the files that differ. Each item of [extdiff]
makes a command of its own:

  [extdiff]
  cdiff = diff -Nprc5
  meld =

An item without arguments takes them from NAME.diffargs in [diff-tools] or [merge-tools]. NAME.gui there, or
gui.NAME in [extdiff], says that the program opens windows. The arguments may hold these variables:

  $parent1, $plabel1   the old side, and a name for it ($parent is the same as $parent1)
  $parent2, $plabel2   the second parent of a merge, and a name for it
  $child, $clabel      the new side, and a name for it
  $root                the repository's root

Without any, the two sides are added at the end.`,
  setup(host) {
    host.configItems.add(
      { section: "extdiff", name: "*", type: "string" },
      { section: "diff-tools", name: "*", type: "string" },
    );
    host.commands.addLazy({ name: "extdiff", load: () => import("./commands.ts") });
    for (const name of toolNames(host.config.items("extdiff"))) {
      const load = async () => ({ default: (await import("./commands.ts")).toolCommand(name, host.config) });
      host.commands.addLazy({ name, load });
    }
  },
});
