// `.hg/histedit-messages` holds the messages that were given in advance while a histedit is stopped, since
// Mercurial's state file has no place for them: `{ "version": 1, "messages": { HASH: MESSAGE } }`.
import { type Repository, toText } from "amalgam-hg";
import type { Rule } from "../plan/state.ts";

export const MESSAGES_FILE = "histedit-messages";

export function formatMessages(rules: readonly Rule[]): string | undefined {
  const entries = rules.flatMap(({ id, message }) => (message === undefined ? [] : [[id, message]]));
  return entries.length > 0
    ? JSON.stringify({ version: 1, messages: Object.fromEntries(entries) })
    : undefined;
}

/** A rule whose message cannot be read opens the editor, as any other does. */
export function withSavedMessages(repo: Repository, rules: Rule[]): Rule[] {
  const contents = repo.metadata.read(MESSAGES_FILE);
  if (!contents) return rules;
  try {
    const { version, messages } = JSON.parse(toText(contents));
    const saved = (id: string) =>
      version === 1 && typeof messages[id] === "string" ? messages[id] : undefined;
    return rules.map((rule) => ({ ...rule, message: saved(rule.id) }));
  } catch {
    return rules;
  }
}
