// Which commands no worker can run: a server is a process in its own right, and `/dev/stdin` or `/dev/fd/63` would be
// the worker's. `bin/hgc` looks for the same words, but only on the command line.
import type { Config } from "@amalgam/config/config";

const OWN_FILE = /\/dev\/(std|fd\/|tty)|\/proc\/self\//;
const OWN_COMMAND = /^(serv?e?|--profile)$|^--daemon-postexec/;

export function namesOwnFile(text: string | undefined): boolean {
  return OWN_FILE.test(text ?? "");
}

/** Any word counts as the name of an alias, or its beginning, since a wrong yes only costs time. */
export function needsOwnProcess(args: readonly string[], config: Config): boolean {
  const wordsOf = (definition: string) => definition.match(/[^\s'"]+/g) ?? [];
  const defaults = config.items("defaults").filter(([command]) => command !== "serve");
  if (defaults.some(([, definition]) => namesOwnFile(definition))) return true;
  // The client runs shell aliases itself. A name with a colon is for the help.
  const aliases = config
    .items("alias")
    .filter(([name, text]) => !name.includes(":") && !text.startsWith("!"));
  const words = new Set(args);
  for (const word of words) {
    if (OWN_COMMAND.test(word) || namesOwnFile(word)) return true;
    for (const [name, definition] of aliases)
      if (word !== "" && name.startsWith(word)) for (const further of wordsOf(definition)) words.add(further);
  }
  return false;
}
