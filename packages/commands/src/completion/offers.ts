// What a shell offers at the cursor.
import type { OptionTable } from "@amalgam/api/interfaces/options";
import { sortedText } from "@amalgam/base/bytes";
import { Alias, type Invocable, invocables } from "@amalgam/dispatch/calls/aliases";
import { factsOf } from "@amalgam/dispatch/help/command-help";
import { flagName } from "@amalgam/dispatch/options/flag-name";
import { GLOBAL_OPTIONS } from "@amalgam/dispatch/options/global-options";
import type { CommandEntry } from "@amalgam/dispatch/session/plugins";
import type { RepositorySession, Session } from "@amalgam/dispatch/session/session";
import { allExtensions } from "../extensions/list.ts";
import { TOPICS } from "../help/topics/all.ts";
import { continuations, listsFiles } from "./files.ts";
import { argumentName, readLine, type TypedLine } from "./typed-line.ts";
import { LOCATION, namesFor, REVISION } from "./values.ts";

type Offer = readonly [word: string, meaning?: string];

export interface Offers {
  /** With `anything`, the shell adds the files that it finds itself. */
  readonly kind: "words" | "paths" | "anything";
  readonly offers: readonly Offer[];
}

const ANYTHING: Offers = { kind: "anything", offers: [] };

/** What the arguments are, where the usage line says only `NAME` or the like. */
const ARGUMENT_NAMES: Readonly<Record<string, string>> = {
  bookmarks: "BOOKMARK",
  branch: "BRANCH",
  config: "CONFIG",
  copy: "FILE",
  histedit: "REV",
  paths: "REMOTE",
  rename: "FILE",
  revert: "FILE",
  tag: "TAG",
};

function starting(offers: readonly Offer[], typed: string, lead = ""): Offers {
  const meanings = new Map(
    offers.flatMap(([word, meaning]) => (word.startsWith(typed) ? [[word, meaning]] : [])),
  );
  return {
    kind: "words",
    offers: sortedText(meanings.keys()).map((word) => [lead + word, meanings.get(word)]),
  };
}

const plain = (words: readonly string[]) => words.map((word): Offer => [word]);

async function commandOffers({ plugins }: Session, typed: string): Promise<Offer[]> {
  const described = [...invocables(plugins).matching(typed)].map(
    async ([name, invocable]): Promise<Offer> => {
      const facts = await factsOf(invocable, plugins).catch(() => undefined);
      return [name, facts?.summary];
    },
  );
  return Promise.all(described);
}

async function helpOffers(session: Session, typed: string): Promise<Offer[]> {
  return [
    ...allExtensions(session).map(({ name, summary }): Offer => [name, summary]),
    ...TOPICS.map(({ names, title }): Offer => [names[0], title]),
    ...(await commandOffers(session, typed)),
  ];
}

function flagOffers(options: OptionTable, typed: string): Offers {
  const shown = Object.entries(options).filter(([, { advanced }]) => !advanced || typed.length > 2);
  const long = shown.map(([key, { help }]): Offer => [`--${flagName(key)}`, help]);
  const short = shown.flatMap(([, { short, help }]) =>
    typed === `-${short}` ? [[typed, help] as const] : [],
  );
  return starting([...long, ...short], typed);
}

function nameOffers(session: Session, valueName: string, { lead, value }: TypedLine): Offers {
  const names = namesFor(session, valueName);
  if (!names) return ANYTHING;
  const whole = starting(plain(names), value, lead);
  if (LOCATION.test(valueName)) return whole.offers.length > 0 ? whole : ANYTHING;
  if (whole.offers.length > 0 || !REVISION.test(valueName)) return whole;
  // The last name in a revset.
  const at = value.search(/[^\s():,&|+%!'"]*$/);
  return starting(plain(names), value.slice(at), lead + value.slice(0, at));
}

/** Undefined for a shell alias. */
function commandBehind(invoked: Invocable): CommandEntry | undefined {
  if (!(invoked instanceof Alias)) return invoked;
  return invoked.isShell ? undefined : commandBehind(invoked.resolve().target);
}

async function commandLineOffers(
  session: Session,
  invoked: Invocable,
  words: readonly string[],
): Promise<Offers> {
  const { plugins, repo } = session;
  const entry = commandBehind(invoked);
  if (!entry) return ANYTHING;
  const facts = await factsOf(entry, plugins);
  const options: OptionTable = { ...GLOBAL_OPTIONS, ...facts.options };
  const line = readLine(words, options);
  const { optionKey, given, value, lead } = line;
  if (line.isFlag) return flagOffers(options, value);
  const option = optionKey ? options[optionKey] : undefined;
  const valueName = option
    ? ("valueName" in option && option.valueName) || "VALUE"
    : (ARGUMENT_NAMES[entry.name] ?? argumentName(facts.usage, line.argumentsAt.length - 1) ?? "VALUE");
  const command = await entry.load();
  const publicRepo = repo && (session as RepositorySession).publicRepo;
  const own =
    "complete" in command && publicRepo && command.complete?.(publicRepo, { option: optionKey, given });
  if (own) return starting(plain(own), value, lead);
  if (!option && entry.name === "help") return starting(await helpOffers(session, value), value);
  const list = !option && valueName === "FILE" && listsFiles(entry.name);
  if (!list || !repo) return nameOffers(session, valueName, line);
  const paths = continuations(repo, list(repo, given), value);
  return paths.length > 0 || value === "" ? { kind: "paths", offers: plain(paths) } : ANYTHING;
}

/** @param words Those after `hg`, the last of which is at the cursor. */
export async function offersFor(session: Session, words: readonly string[]): Promise<Offers> {
  const line = readLine(words, GLOBAL_OPTIONS);
  const [commandAt] = line.argumentsAt;
  if (commandAt !== undefined)
    return commandLineOffers(session, invocables(session.plugins).find(words[commandAt]), words);
  if (line.isFlag) return flagOffers(GLOBAL_OPTIONS, line.value);
  if (line.optionKey) return line.optionKey === "config" ? nameOffers(session, "CONFIG", line) : ANYTHING;
  return starting(await commandOffers(session, line.value), line.value);
}
