import { MERCURIAL_VERSION, VERSION } from "@amalgam/base/version";
import type { ExtensionRecord } from "@amalgam/core/host/plugin-host";
import { RowsField } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

function isBundled({ origin }: ExtensionRecord): boolean {
  return origin === "bundled" || origin === "built-in";
}

function extensionLines(extensions: readonly ExtensionRecord[]): string {
  const width = Math.max(...extensions.map(({ name }) => name.length));
  const lines = extensions.map(
    (record) =>
      `  ${record.name.padEnd(width)}  ${isBundled(record) ? "internal" : "external"}  ${record.version ?? ""}\n`,
  );
  return `\nEnabled extensions:\n\n${lines.join("")}`;
}

export default defineBuiltin({
  summary: "show the version",
  description: `The first line names the release of Mercurial whose behaviour Amalgam follows, in the form that
editors and scripts look for. With --verbose the enabled extensions are listed too.`,
  options: templateOptions,
  arguments: { max: 0 },
  repository: "none",
  run(call) {
    const { ui, session } = call;
    const extensions = session.plugins.extensions
      .filter(({ failure }) => failure === undefined)
      .sort((left, right) => (left.name < right.name ? -1 : 1));
    const rows = extensions.map((record) => ({
      fields: { name: record.name, ver: record.version ?? null, bundled: isBundled(record) },
    }));
    const plain = () => {
      ui.write(`Mercurial Distributed SCM (version ${MERCURIAL_VERSION})\n`);
      ui.status(`(this is Amalgam ${VERSION}, an independent implementation of Mercurial)\n\n`);
      ui.status(
        "Free software under the GNU General Public License, version 2 or later.\nIt comes with no warranty.\n",
      );
      ui.note(extensionLines(extensions));
    };
    const formatter = createFormatter(call, "version", call.options.template);
    formatter.item({ ver: MERCURIAL_VERSION, extensions: new RowsField(rows, "{name}\n") }, { plain });
    formatter.end();
  },
});
