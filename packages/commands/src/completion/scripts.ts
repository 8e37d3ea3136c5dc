// A completion script for each shell. Names and help texts come from extensions and aliases too, so every one
// of them is quoted or checked.

import type { OptionTable } from "@amalgam/api/interfaces/options";
import { shellQuote } from "@amalgam/base/platform/shell-words";
import { flagName } from "@amalgam/dispatch/options/flag-name";
import { GLOBAL_OPTIONS } from "@amalgam/dispatch/options/global-options";
import type { CatalogEntry } from "../help/command-catalog.ts";

const PROGRAMS = "hg amalgam";

function isPlainWord(word: string): boolean {
  return /^[\w.+-]+$/.test(word);
}

function namesOf({ name, aliases }: CatalogEntry): string[] {
  return [name, ...aliases].filter(isPlainWord);
}

function flagsOf(options: OptionTable) {
  return Object.entries(options)
    .map(([key, option]) => ({
      ...option,
      long: flagName(key),
      help: (option.help ?? "").replace(/\s+/g, " "),
    }))
    .filter(({ long, short }) => isPlainWord(long) && isPlainWord(short ?? long));
}

/** A `case` pattern for the global options whose value is the next word, which is then not the command. */
function globalsWithValues(): string {
  return flagsOf(GLOBAL_OPTIONS)
    .filter(({ type }) => type !== "boolean")
    .flatMap(({ long, short }) => (short ? [`--${long}`, `-${short}`] : [`--${long}`]))
    .join("|");
}

function bash(commands: readonly CatalogEntry[]): string {
  const longFlags = (options: OptionTable) =>
    flagsOf(options)
      .map(({ long }) => `--${long}`)
      .join(" ");
  const cases = commands.map(
    (command) => `    ${namesOf(command).join("|")}) flags='${longFlags(command.options)}' ;;`,
  );
  return `_amalgam() {
  local current=\${COMP_WORDS[COMP_CWORD]} command= flags= at
  for ((at = 1; at < COMP_CWORD; at++)); do
    case \${COMP_WORDS[at]} in
      ${globalsWithValues()}) ((at++)) ;;
      -*) ;;
      *) command=\${COMP_WORDS[at]}; break ;;
    esac
  done
  case $command in
${cases.join("\n")}
  esac
  COMPREPLY=()
  if [[ $current == -* ]]; then
    COMPREPLY=($(compgen -W "$flags ${longFlags(GLOBAL_OPTIONS)}" -- "$current"))
  elif [[ $command == help || ( -z $command && $at -eq $COMP_CWORD ) ]]; then
    COMPREPLY=($(compgen -W '${commands.map(({ name }) => name).join(" ")}' -- "$current"))
  fi
}
complete -o default -o bashdefault -F _amalgam ${PROGRAMS}
`;
}

function zsh(commands: readonly CatalogEntry[]): string {
  const described = (options: OptionTable) =>
    flagsOf(options)
      .map(({ long, help }) => shellQuote(`--${long}:${help}`))
      .join(" ");
  const cases = commands.map(
    (command) => `    ${namesOf(command).join("|")}) flags=(${described(command.options)}) ;;`,
  );
  return `#compdef ${PROGRAMS}
_amalgam() {
  local command= at
  local -a flags names
  for ((at = 2; at < CURRENT; at++)); do
    case $words[at] in
      ${globalsWithValues()}) ((at++)) ;;
      -*) ;;
      *) command=$words[at]; break ;;
    esac
  done
  case $command in
${cases.join("\n")}
  esac
  if [[ $PREFIX == -* ]]; then
    flags+=(${described(GLOBAL_OPTIONS)})
    _describe option flags
  elif [[ $command == help || ( -z $command && $at -eq $CURRENT ) ]]; then
    names=(${commands.map(({ name, summary }) => shellQuote(`${name}:${summary}`)).join("\n      ")})
    _describe command names
  else
    _files
  fi
}
if [[ $funcstack[1] == _* ]]; then _amalgam "$@"; else compdef _amalgam ${PROGRAMS}; fi
`;
}

function fish(commands: readonly CatalogEntry[]): string {
  const quote = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const flagLines = (options: OptionTable, condition = "") =>
    flagsOf(options).map(
      ({ long, short, type, help }) =>
        `${condition}${short ? `-s ${short} ` : ""}-l ${long} ${type === "boolean" ? "" : "-r "}-d ${quote(help)}`,
    );
  const lines = commands.flatMap((command) => [
    `-f -n __fish_use_subcommand -a ${command.name} -d ${quote(command.summary)}`,
    ...flagLines(command.options, `-n '__fish_seen_subcommand_from ${namesOf(command).join(" ")}' `),
  ]);
  return [...flagLines(GLOBAL_OPTIONS), ...lines]
    .map((line) => `complete -c hg -c amalgam ${line}\n`)
    .join("");
}

const WRITERS = new Map(Object.entries({ bash, zsh, fish }));

/** Undefined for a shell that we do not know. */
export function completionScript(shell: string, commands: readonly CatalogEntry[]): string | undefined {
  return WRITERS.get(shell)?.(commands.filter(({ name }) => isPlainWord(name)));
}
