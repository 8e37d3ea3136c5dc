// The command line that compares two sides.
import { type Config, platform, type Ui } from "amalgam-hg";

export interface Tool {
  /** For the shell, with variables such as `$child`. */
  readonly commandLine: string;
  /** Whether it opens windows, so that several can be open at once. */
  readonly isGraphical: boolean;
}

/** A file or a folder to compare, and what to call it. */
export interface Operand {
  readonly path: string;
  readonly label: string;
}

/** A variable, with any quotes around it, which are dropped because its value is quoted anyway. */
const VARIABLE = /(['"]?)([^\s'"$]*)\$(parent2|parent1?|child|plabel1|plabel2|clabel|root)\1/g;
const TOOL_SECTIONS = ["diff-tools", "merge-tools"];

function expanded(path: string, env: Ui["env"]): string {
  return path
    .replace(
      /\$(?:(\w+)|\{(\w+)\})/g,
      (whole, plain?: string, braced?: string) => env[plain ?? braced ?? ""] ?? whole,
    )
    .replace(/^~(?=\/|$)/, env.HOME ?? env.USERPROFILE ?? "~");
}

/** The program as `[extdiff]` spells it, which may be with arguments. */
export function configuredProgram(name: string, config: Config): string {
  return config.string("extdiff", `cmd.${name}`) ?? config.string("extdiff", name) ?? "";
}

export function configuredTool(name: string, config: Config, ui: Ui): Tool {
  const given = expanded(configuredProgram(name, config), ui.env);
  const isProgramOnly = config.has("extdiff", `cmd.${name}`);
  const executable = expanded(config.string("merge-tools", `${name}.executable`) ?? name, ui.env);
  const program =
    given || (platform.shell.findProgram(name, ui) ?? platform.shell.findProgram(executable, ui) ?? name);
  const ownArguments = isProgramOnly ? config.string("extdiff", `opts.${name}`) : undefined;
  const hasArguments = isProgramOnly
    ? Boolean(ownArguments)
    : /\s/.test(given.replace(/'[^']*'|"[^"]*"|\\./g, "").trim());
  const section = hasArguments
    ? undefined
    : TOOL_SECTIONS.find((candidate) => config.string(candidate, `${name}.diffargs`));
  const words = [
    given && !isProgramOnly ? given : platform.shell.quote(program),
    section ? config.string(section, `${name}.diffargs`) : ownArguments,
  ];
  return {
    commandLine: words.filter(Boolean).join(" "),
    isGraphical: config.has("extdiff", `gui.${name}`)
      ? config.boolean("extdiff", `gui.${name}`)
      : section !== undefined && config.boolean(section, `${name}.gui`),
  };
}

export function fillIn(
  commandLine: string,
  root: string,
  parents: readonly Operand[],
  child: Operand,
): string {
  const [first, second] = [parents[0], parents.at(1)];
  const values: Record<string, string | undefined> = {
    parent: first.path,
    parent1: first.path,
    plabel1: first.label,
    parent2: second?.path,
    plabel2: second?.label ?? "",
    child: child.path,
    clabel: child.label,
    root,
  };
  const complete = commandLine.search(VARIABLE) < 0 ? `${commandLine} $parent1 $child` : commandLine;
  return complete.replace(VARIABLE, (_whole, _quote, start: string, name: string) => {
    const value = values[name];
    return value === undefined ? start : start + platform.shell.quote(value);
  });
}
