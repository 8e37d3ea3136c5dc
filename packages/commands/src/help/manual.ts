import { HgError } from "@amalgam/base/errors";
import { splitOnce } from "@amalgam/base/strings";
import { AmbiguousCommand, UnknownCommand } from "@amalgam/core/host/command-table";
import { extensionName } from "@amalgam/core/loader/enabled";
import { Alias, BrokenAlias, type Invocable, invocables } from "@amalgam/dispatch/calls/aliases";
import { describeCommand, helpWidth, optionList } from "@amalgam/dispatch/help/command-help";
import { enablingAdvice, findProvider } from "@amalgam/dispatch/help/suggestions";
import { GLOBAL_OPTIONS } from "@amalgam/dispatch/options/global-options";
import { previewExtension } from "@amalgam/dispatch/session/plugins";
import type { Session } from "@amalgam/dispatch/session/session";
import { columns, paragraphs, wrap } from "@amalgam/terminal/help-layout";
import { allExtensions } from "../extensions/list.ts";
import { BASIC_COMMANDS, byCategory } from "./categories.ts";
import { type CatalogEntry, commandCatalog, isDebugCommand } from "./command-catalog.ts";
import { TOPICS } from "./topics/all.ts";
import { meaningOf } from "./topics/settings.ts";
import { renderTopic, textOf } from "./topics/topic.ts";

type Only = "extension" | "command" | "keyword" | undefined;

const TITLE = "Amalgam, a Mercurial Distributed SCM\n";
const NAME_WIDTH = 12;

/** Everything that `hg help` can say. */
export class Manual {
  private readonly width: number;

  constructor(private readonly session: Session) {
    this.width = helpWidth(session.ui, session.config);
  }

  async overview(only: Only): Promise<string> {
    const { ui } = this.session;
    if (only === "keyword") throw new HgError("input", "must provide a keyword");
    const extensions = allExtensions(this.session).filter(({ status }) => status === "enabled" || only);
    const extensionList = this.list(
      "extensions",
      extensions.map(({ name, summary }) => [name, summary ?? ""]),
    );
    if (only === "extension") return extensionList;
    const listed = (await this.catalog()).filter((command) => ui.debugging || !isDebugCommand(command));
    const commands = byCategory(listed).map(([title, members]) => this.commandList(title, members));
    if (only === "command") return commands.join("\n");
    const topics = TOPICS.filter(({ names }) => !this.isHidden("topic", names[0]));
    const topicList = this.list(
      "additional help topics",
      topics.map(({ names, title }) => [names[0], title]),
    );
    return this.framed(
      [...commands, extensionList, topicList],
      "use 'hg help -v' to show short names and global options",
    );
  }

  async lookUp(name: string, only: Only): Promise<string> {
    if (only === "keyword") return this.search(name);
    const text =
      (only ? undefined : await this.topic(name)) ??
      (only === "extension" ? undefined : await this.command(name)) ??
      (only === "command" ? undefined : await this.extension(name)) ??
      (await this.provider(name));
    if (text !== undefined) return text;
    throw new HgError("input", `no such help topic: ${name}`, { hint: `try 'hg help --keyword ${name}'` });
  }

  private async topic(typed: string): Promise<string | undefined> {
    if (typed === "shortlist") {
      const basic = (await this.catalog()).filter(({ name }) => BASIC_COMMANDS.includes(name));
      return this.framed(
        [this.commandList("basic commands", basic)],
        "use 'hg help' for the full list of commands",
      );
    }
    if (typed === "debug")
      return this.commandList("debug commands", (await this.catalog()).filter(isDebugCommand));
    const [name, part] = splitOnce(typed, ".");
    const topic = TOPICS.find(({ names }) => names.includes(name));
    if (!topic) return undefined;
    const text = renderTopic(topic, this.session, this.width, part);
    if (text === "") throw new HgError("input", `help section not found: ${typed}`);
    const isCommand = !part && this.session.plugins.commands.get(name);
    return isCommand ? `${text}\nuse 'hg help -c ${name}' to see help for the ${name} command\n` : text;
  }

  private async command(name: string): Promise<string | undefined> {
    const { plugins, ui } = this.session;
    let invoked: Invocable;
    try {
      invoked = invocables(plugins).find(name);
    } catch (error) {
      if (error instanceof UnknownCommand) return undefined;
      if (!(error instanceof AmbiguousCommand)) throw error;
      const names = [...invocables(plugins).matching(name).values()].map((entry) => entry.name);
      return this.commandList(
        "list of commands",
        (await this.catalog()).filter((entry) => names.includes(entry.name)),
      );
    }
    try {
      return await describeCommand(invoked, plugins, ui);
    } catch (error) {
      if (!(error instanceof BrokenAlias)) throw error;
      const advice = error.unknownCommand && (await this.provider(error.unknownCommand));
      return wrap(error.message, this.width) + (advice ? `\n${advice}` : "");
    }
  }

  private async extension(typed: string): Promise<string | undefined> {
    // Hints name an extension's settings as `NAME.config`. They are in its description.
    const wanted = extensionName(typed.replace(/\.config$/, ""));
    const record = allExtensions(this.session).find(({ name }) => name === wanted);
    if (!record) return undefined;
    const { name, summary, status, failure } = record;
    const { plugins, runtime } = this.session;
    const bundled = status === "disabled" && runtime.program.bundled.find((entry) => entry.name === name);
    const disabled = bundled ? (await bundled.load()).default : undefined;
    const { description } = disabled ?? record;
    const { known } = (disabled ? previewExtension(disabled, plugins.config) : plugins).config;
    const own = (await this.catalog()).filter(
      ({ invocable }) => "extension" in invocable && invocable.extension === name,
    );
    const settings = known.described().filter((item) => item.extension === name);
    return [
      wrap(`${name} extension - ${failure ?? summary ?? "no help text available"}`, this.width),
      description && paragraphs(description, this.width, ""),
      this.list(
        "settings",
        settings.map((item) => [`${item.section}.${item.name}`, meaningOf(item)]),
      ),
      status === "disabled"
        ? `(use 'hg extensions --enable ${name}' to enable it)\n`
        : this.commandList("list of commands", own),
    ]
      .filter(Boolean)
      .join("\n");
  }

  private async provider(command: string): Promise<string | undefined> {
    const provider = await findProvider(this.session.runtime.program, this.session.plugins.config, command);
    return provider && enablingAdvice(provider);
  }

  private async search(word: string): Promise<string> {
    const mentions = (...texts: (string | undefined)[]) =>
      texts.join(" ").toLowerCase().includes(word.toLowerCase());
    const topics = TOPICS.filter((topic) =>
      mentions(...topic.names, topic.title, textOf(topic, this.session)),
    );
    const commands = (await this.catalog()).filter(({ name, summary, description }) =>
      mentions(name, summary, description),
    );
    const extensions = allExtensions(this.session).filter(({ name, summary, description }) =>
      mentions(name, summary, description),
    );
    const lists = [
      this.list(
        "Topics",
        topics.map(({ names, title }) => [names[0], title]),
      ),
      this.commandList("Commands", commands),
      this.list(
        "Extensions",
        extensions.map(({ name, summary }) => [name, summary ?? ""]),
      ),
    ].filter(Boolean);
    if (lists.length > 0) return lists.join("\n");
    throw new HgError("input", "no matches", { hint: "try 'hg help' for a list of topics" });
  }

  /** The commands that lists show. An alias is among them only if the user has described it. */
  private async catalog(): Promise<CatalogEntry[]> {
    const isListed = ({ name, invocable }: CatalogEntry) =>
      !this.isHidden("command", name) &&
      (!(invocable instanceof Alias) || invocable.subOption("doc") !== undefined);
    return (await commandCatalog(this.session.plugins)).filter(isListed);
  }

  private isHidden(kind: "command" | "topic", name: string): boolean {
    return this.session.plugins.config.boolean("help", `hidden-${kind}.${name}`);
  }

  private commandList(title: string, commands: readonly CatalogEntry[]): string {
    const label = ({ name, aliases }: CatalogEntry) =>
      this.session.ui.verbose ? [name, ...aliases].join(", ") : name;
    return this.list(
      title,
      commands.map((command) => [label(command), command.summary]),
    );
  }

  private list(title: string, rows: readonly (readonly [string, string])[]): string {
    return rows.length === 0 ? "" : `${title}:\n\n${columns(rows, this.width, NAME_WIDTH)}`;
  }

  private framed(lists: readonly string[], hint: string): string {
    const { quiet, verbose } = this.session.ui;
    const end = verbose ? optionList("global options", GLOBAL_OPTIONS, this.width, true) : `(${hint})\n`;
    return (quiet ? lists : [TITLE, ...lists, end]).filter(Boolean).join("\n");
  }
}
