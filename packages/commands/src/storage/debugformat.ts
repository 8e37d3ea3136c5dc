import { PythonRegex } from "@amalgam/base/python-regex";
import type { Config } from "@amalgam/config/config";
import { createFormatter } from "@amalgam/query/formatter";
import { DEFAULT_REQUIREMENTS, newRequirements, type Requirements } from "@amalgam/store/layout/requirements";
import { compressionOf } from "@amalgam/store/revlog/settings";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { tableRow } from "./revlog-choice.ts";

const FEATURES = {
  fncache: "fncache",
  "dirstate-v2": "dirstate-v2",
  "tracked-hint": "dirstate-tracked-key-v1",
  dotencode: "dotencode",
  "fragile-plain-encode": "exp-very-fragile-and-unsafe-plain-store-encoding",
  generaldelta: "generaldelta",
  "share-safe": "share-safe",
  hasmeta_flag: "exp-filelog-metaflag",
  sparserevlog: "sparserevlog",
  "delta-info-flags": "exp-delta-info-revlog",
  "persistent-nodemap": "persistent-nodemap",
  "copies-sdc": "exp-copies-sidedata-changeset",
  "revlog-v2": "exp-revlogv2.2",
  "changelog-v2": "exp-changelog-v2",
};

function formatOf(requirements: Requirements, config?: Config): Record<string, boolean | string> {
  const compression = compressionOf(requirements);
  return {
    ...Object.fromEntries(
      Object.entries(FEATURES).map(([name, feature]) => [name, requirements.has(feature)]),
    ),
    "plain-cl-delta": true,
    compression,
    "compression-level": String(config?.integer("storage", `revlog.${compression}.level`) ?? "default"),
  };
}

export default defineBuiltin({
  summary: "show which storage formats the repository uses",
  description:
    "With --verbose, also shows what a new repository would get, with your settings and by default. Patterns are regular expressions that choose formats by name.",
  options: templateOptions,
  usage: "[PATTERN]...",
  run(call) {
    const { repo, ui, config, options, args } = call;
    const used = formatOf(repo.requirements, config);
    const configured = formatOf(newRequirements(config), config);
    const byDefault = formatOf(new Set(DEFAULT_REQUIREMENTS));
    const patterns = args.map((pattern) => new PythonRegex(pattern));
    const isChosen = (name: string) => args.length === 0 || patterns.some((pattern) => pattern.test(name));
    const formatter = createFormatter(call, "debugformat", options.template);
    if (formatter.isPlain)
      ui.write(`format-variant                 repo${ui.verbose ? " config default" : ""}\n`);
    for (const name of Object.keys(used).filter(isChosen)) {
      const fields = { name, repo: used[name], config: configured[name], default: byDefault[name] };
      const shown = ui.verbose ? [fields.repo, fields.config, fields.default] : [fields.repo];
      const cells = shown.map((value) => (typeof value === "string" ? value : value ? "yes" : "no"));
      formatter.item(fields, { plain: tableRow([`${name}:`, ...cells], [-31, 3, 6, 7]) });
    }
    formatter.end();
  },
});
