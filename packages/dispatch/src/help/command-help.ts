import type { OptionDefinition, OptionTable } from "@amalgam/api/interfaces/options";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { columns, paragraphs, wrap } from "@amalgam/terminal/help-layout";
import { Alias, type Invocable } from "../calls/aliases.ts";
import { prepareCommand } from "../calls/prepare-command.ts";
import { flagName } from "../options/flag-name.ts";
import { GLOBAL_OPTIONS } from "../options/global-options.ts";
import type { Plugins } from "../session/plugins.ts";

/** What there is to say about a command or an alias. */
export interface CommandFacts {
  readonly usage: string;
  readonly summary: string;
  readonly description?: string;
  readonly examples?: Readonly<Record<string, string>>;
  readonly options: OptionTable;
}

export function helpWidth(ui: Ui, config: Config): number {
  const wanted = config.integer("ui", "textwidth", 78);
  return wanted <= 0 ? ui.columns - 2 : Math.min(wanted, ui.columns - 2);
}

export async function factsOf(invoked: Invocable, plugins: Plugins): Promise<CommandFacts> {
  if (!(invoked instanceof Alias)) {
    const { command, options } = await prepareCommand(plugins, invoked, { forHelp: true });
    return {
      usage: command.usage ?? "",
      summary: command.summary ?? "",
      description: command.description,
      examples: "examples" in command ? command.examples : undefined,
      options,
    };
  }
  const inner = invoked.isShell
    ? { usage: "", summary: "", options: {} }
    : await factsOf(invoked.resolve().target, plugins);
  const usage = invoked.subOption("help") ?? inner.usage;
  const [summary, ...description] = invoked.subOption("doc")?.split("\n") ?? [];
  return summary ? { ...inner, usage, summary, description: description.join("\n") } : { ...inner, usage };
}

/** How an option is typed, such as `-r --rev REV [+]`. */
export function optionSynopsis(key: string, option: OptionDefinition): string {
  const short = option.short ? `-${option.short}` : "  ";
  if (option.type === "boolean") return `${short} --${option.default ? "[no-]" : ""}${flagName(key)}`;
  return `${short} --${flagName(key)} ${option.valueName ?? "VALUE"}${option.type === "list" ? " [+]" : ""}`;
}

export function optionMeaning(option: OptionDefinition): string {
  const shown = option.type === "list" || option.default === true ? undefined : option.default;
  return shown ? `${option.help} (default: ${shown})` : (option.help ?? "");
}

export function optionList(title: string, options: OptionTable, width: number, verbose: boolean): string {
  const shown = Object.entries(options).filter(([, option]) => verbose || !option.advanced);
  if (shown.length === 0) return "";
  const repeats = shown.some(([, option]) => option.type === "list") ? " ([+] can be repeated)" : "";
  const rows = shown.map(([key, option]) => [optionSynopsis(key, option), optionMeaning(option)] as const);
  return `${title}${repeats}:\n\n${columns(rows, width)}`;
}

function aliasLine({ isShell, definition }: Alias): string {
  return isShell ? `shell alias for: ${definition.slice(1)}` : `alias for: hg ${definition}`;
}

/** The text of `hg help NAME`, or with `brief` the shorter one that follows a usage error. */
export async function describeCommand(
  invoked: Invocable,
  plugins: Plugins,
  ui: Ui,
  { brief = false } = {},
): Promise<string> {
  const width = helpWidth(ui, plugins.config);
  const { usage, summary, description, examples, options } = await factsOf(invoked, plugins);
  const alias = invoked instanceof Alias ? invoked : undefined;
  const full = !brief && !ui.quiet;
  const parts = [
    `${`hg ${invoked.name} ${usage}`.trim()}\n`,
    full && invoked.aliases.length > 0 && wrap(`aliases: ${invoked.aliases.join(", ")}`, width),
    alias && wrap(aliasLine(alias), width),
    summary && (full || !alias) && wrap(summary, width),
    full && description && paragraphs(description, width),
    full && examples && `examples:\n\n${columns(Object.entries(examples), width)}`,
    full && alias && wrap(`defined by: ${alias.source.replace(/:\d+$/, "") || "an extension"}`, width),
    !ui.quiet && optionList("options", options, width, ui.verbose),
    ui.verbose && optionList("global options", GLOBAL_OPTIONS, width, true),
    brief && !ui.verbose && `(use 'hg ${invoked.name} -h' to show more help)\n`,
    full && !ui.verbose && "(some details hidden, use --verbose to show complete help)\n",
  ];
  return parts.filter(Boolean).join("\n");
}
