import { compareText } from "@amalgam/base/bytes";
import { pythonLiteral } from "@amalgam/base/python-literal";
import type { Config } from "@amalgam/config/config";
import type { KnownItem } from "@amalgam/config/items/table";
import { type Field, FloatField } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import type { ConfigCall } from "./config.ts";

type Entry = readonly [section: string, name: string, value: string];

function setEntries(config: Config): Entry[] {
  return config
    .sections()
    .flatMap((section) => config.items(section).map(([name, value]) => [section, name, value] as const));
}

function describeDefault({ default: value, computed }: KnownItem): string {
  if (computed) return "<DYNAMIC>";
  return typeof value === "string" ? value : pythonLiteral(value);
}

function knownEntries(config: Config): Entry[] {
  return config.known
    .all()
    .sort((left, right) => compareText(left.section, right.section) || compareText(left.name, right.name))
    .map(({ section, name, ...item }) => [
      section,
      name,
      config.has(section, name) ? config.string(section, name, "") : describeDefault(item),
    ]);
}

function defaultField(item: KnownItem | undefined): Field | undefined {
  if (item?.computed) return undefined;
  if (item?.type === "number" && typeof item.default === "number") return new FloatField(item.default);
  return item?.default ?? null;
}

export function showSettings(call: ConfigCall): number {
  const { ui, options, args } = call;
  const config = options.untrusted ? call.config.untrusted : call.config;
  ui.page("config");
  for (const file of call.session.userConfig.files) ui.debug(`read config from: ${file}\n`);
  const valueOnly = args.length === 1 && args[0].includes(".");
  const entries = (options.expAllKnown ? knownEntries(config) : setEntries(config)).filter(
    ([section, name]) => args.length === 0 || args.includes(section) || args.includes(`${section}.${name}`),
  );
  const formatter = createFormatter(call, "config", options.template);
  for (const [section, name, value] of entries) {
    const [key, source] = [`${section}.${name}`, config.source(section, name)];
    const prefix = options.source || ui.debugging ? `${source || "none"}: ` : "";
    const plain = `${prefix}${valueOnly ? "" : `${key}=`}${value.replaceAll("\n", "\\n")}\n`;
    const defaultvalue = defaultField(config.known.find(section, name));
    formatter.item({ name: key, value, source, defaultvalue }, { plain });
  }
  formatter.end();
  return entries.length > 0 ? 0 : 1;
}
