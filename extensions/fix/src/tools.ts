// The tools of `[fix]`, and the commands that they stand for.
import { type Invocation, platform, type Repository } from "amalgam-hg";
import type { LineRange } from "./line-ranges.ts";

export interface Tool {
  readonly name: string;
  readonly command: string;
  readonly pattern: string;
  readonly lineRange: string | undefined;
  readonly priority: number;
  readonly hasMetadata: boolean;
  readonly skipsClean: boolean;
}

/** In the order in which they run. */
export function configuredTools({ config, ui }: Invocation): Tool[] {
  const names = new Set(config.items("fix").flatMap(([key]) => /^[^:]*(?=:)/.exec(key)?.[0] ?? []));
  const tools = [...names].flatMap((name): Tool[] => {
    const text = (key: string) => config.string("fix", `${name}:${key}`);
    const flag = (key: string, usual: boolean) =>
      text(key) === undefined ? usual : config.boolean("fix", `${name}:${key}`);
    const [command, pattern] = [text("command"), text("pattern")];
    if (!command || !pattern) {
      ui.warn(`fixer tool has no ${command ? "pattern" : "command"} configuration: ${name}\n`);
      return [];
    }
    if (!flag("enabled", true)) {
      ui.debug(`ignoring disabled fixer tool: ${name}\n`);
      return [];
    }
    const priority = config.integer("fix", `${name}:priority`) ?? 0;
    const [hasMetadata, skipsClean] = [flag("metadata", false), flag("skipclean", true)];
    return [
      {
        name,
        command,
        pattern,
        lineRange: text("linerange") || undefined,
        priority,
        hasMetadata,
        skipsClean,
      },
    ];
  });
  return tools.sort((left, right) => right.priority - left.priority);
}

/** While a template is expanded, what a shell would act on in a file's name is held in this plane for private use. */
const DISGUISE = 0xf0000;
const SPECIAL = /[^\w@%+=:,./\-\u0080-\u{10ffff}]/gu;

function disguised(name: string): string {
  return name.replace(SPECIAL, (character) => String.fromCodePoint(DISGUISE + character.charCodeAt(0)));
}

/** Puts those characters back, quoted for the place where the user's command has them. */
function withQuotedNames(command: string): string {
  let [result, quote, isEscaped] = ["", "", false];
  for (const character of command) {
    const code = (character.codePointAt(0) ?? 0) - DISGUISE;
    const isDisguised = code >= 0 && code < 0x80;
    result += isDisguised ? quote + platform.shell.quote(String.fromCharCode(code)) + quote : character;
    if (isEscaped) isEscaped = false;
    else if (character === "\\") isEscaped = quote !== "'";
    else if (character === quote) quote = "";
    else if (quote === "" && `'"`.includes(character)) quote = character;
  }
  return result;
}

export function commandFor(repo: Repository, tool: Tool, path: string, ranges: readonly LineRange[]): string {
  const expand = (template: string, keywords: Record<string, string | number>) =>
    repo.render(template, repo.nullChangeset, keywords);
  const names = { rootpath: disguised(path), basename: disguised(path.slice(path.lastIndexOf("/") + 1)) };
  const words = ranges.map(([first, last]) => expand(tool.lineRange ?? "", { first, last }));
  return withQuotedNames([expand(tool.command, names), ...words].join(" "));
}
