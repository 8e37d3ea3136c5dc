import { similarNames, suggestionOf } from "@amalgam/base/similar-names";

/** Every event that a repository announces, by Mercurial's name for it. */
const EVENTS = [
  "precommit pretxncommit commit preupdate update pretag tag",
  "prechangegroup pretxnchangegroup changegroup incoming preoutgoing outgoing",
  "prepushkey pushkey prelistkeys listkeys pretxnopen pretxnclose txnclose txnabort",
  "pretxnclose-bookmark txnclose-bookmark pretxnclose-phase txnclose-phase",
  "postfixfile postfix",
].flatMap((line) => line.split(" "));

/** The command that an event such as `pre-push` comes before or after. */
export function commandOfEvent(name: string): string | undefined {
  return /^(?:pre|post|fail)-(.+)/.exec(name)?.[1];
}

/** Why a listener to a repository's event of this name would never be called, if it would not. */
export function eventProblem(name: string): string | undefined {
  if (EVENTS.includes(name)) return undefined;
  const command = commandOfEvent(name);
  if (command) return `'${name}' is no event of a repository: use host.wrapCommand("${command}", ...)`;
  const suggestion = suggestionOf(similarNames(String(name), EVENTS));
  return `there is no event named '${name}'${suggestion ? `; ${suggestion}` : ""}`;
}
