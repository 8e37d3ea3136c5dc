// The plan as the user reads and writes it: one rule to a line.
import { type Changeset, HgError, type Invocation, isHgError, type Repository } from "amalgam-hg";
import { refuseFoldIntoPublic } from "./fold.ts";
import type { Rule } from "./state.ts";
import { isFolding, type VerbTable } from "./verbs.ts";

export const LAST_PLAN_FILE = "histedit-last-edit.txt";
/** Room for a verb, a hash and an ellipsis. */
const SHORTEST_LINE = 22;

export interface Histedit extends Invocation {
  readonly verbs: VerbTable;
}

export function changesetOf(repo: Repository, id: string): Changeset {
  const changeset = repo.find(id);
  if (!changeset) throw new HgError("parse", `unknown changeset ${id.slice(0, 12)} listed`);
  return changeset;
}

/** What a changeset is built on. */
export function baseOf(repo: Repository, changeset: Changeset): Changeset {
  return changeset.parents[0] ?? repo.nullChangeset;
}

export function summaryOf({ repo, config }: Invocation, changeset: Changeset): string {
  return repo.render(config.string("histedit", "summary-template") ?? "", changeset).split(/[\r\n]/)[0];
}

function formatRule(histedit: Histedit, { verb, id }: Rule): string {
  const changeset = changesetOf(histedit.repo, id);
  const width = Math.max(histedit.config.integer("histedit", "linelen") ?? 0, SHORTEST_LINE);
  return histedit.ui.truncate(`${verb} ${changeset.shortId} ${summaryOf(histedit, changeset)}`, width, "...");
}

function formatPlan(histedit: Histedit, rules: readonly Rule[]): string {
  const comment = [
    "The lines above are carried out from the top, which is the oldest.",
    "Move a line to move its changeset. Its first word says what happens:",
    "",
    ...histedit.verbs.all.map(
      ({ name, shortName, help }) => ` ${shortName ? `${shortName}, ` : ""}${name}: ${help}`,
    ),
  ];
  if (histedit.config.boolean("histedit", "dropmissing"))
    comment.push("", "Deleting a line drops its changeset.");
  const lines = [
    ...rules.map((rule) => formatRule(histedit, rule)),
    "",
    ...comment.map((line) => `# ${line}`),
  ];
  return `${lines.map((line) => (line === "# " ? "#" : line)).join("\n")}\n`;
}

/** A word of whole bytes in hexadecimal is a hash before it is anything else, as in Mercurial. */
function resolveWord(repo: Repository, word: string): string {
  const looksLikeHash = /^([0-9a-f]{2})+$/i.test(word);
  const byHash = looksLikeHash ? repo.find(word.toLowerCase()) : undefined;
  try {
    return (byHash ?? repo.changeset(word)).id;
  } catch (error) {
    if (!isHgError(error) || error.kind === "parse" || error.kind === "storage") throw error;
    if (looksLikeHash) throw new HgError("parse", `unknown changeset ${word.slice(0, 12)} listed`);
    throw new HgError("parse", `invalid changeset ${word}`);
  }
}

function parsePlan({ repo, verbs }: Histedit, text: string): Rule[] {
  const lines = text.split(/\r\n|\r|\n/).map((line) => line.trim());
  return lines
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => {
      const [verb, word] = line.split(/[ \t]+/);
      if (word === undefined) throw new HgError("parse", `malformed line "${line}"`);
      return { verb: verbs.get(verb).name, id: resolveWord(repo, word) };
    });
}

function checkRule(rule: Rule, candidates: ReadonlySet<string>, seen: ReadonlySet<string>): void {
  const shortId = rule.id.slice(0, 12);
  if (rule.verb === "base") {
    if (!candidates.has(rule.id)) return;
    throw new HgError("parse", `base "${shortId}" changeset was an edited list candidate`, {
      hint: "base must only use unlisted changesets",
    });
  }
  if (!candidates.has(rule.id)) {
    throw new HgError("parse", `${rule.verb} "${shortId}" changeset was not a candidate`, {
      hint: "only use listed changesets",
    });
  }
  if (seen.has(rule.id)) throw new HgError("parse", `duplicated command for changeset ${shortId}`);
}

/** Checks that the rules deal with each original rule's changeset once. Gives them with any implied drops. */
export function checkRules({ repo, config }: Invocation, rules: Rule[], original: readonly Rule[]): Rule[] {
  if (rules.length > 0 && isFolding(rules[0].verb) && !isFolding(original[0].verb)) {
    throw new HgError("parse", `first changeset cannot use verb "${rules[0].verb}"`);
  }
  const candidates = new Set(original.filter((rule) => rule.verb !== "base").map((rule) => rule.id));
  const seen = new Set<string>();
  for (const [index, rule] of rules.entries()) {
    checkRule(rule, candidates, seen);
    seen.add(rule.id);
    const above = rules[index - 1];
    if (isFolding(rule.verb) && (above?.verb === "pick" || above?.verb === "base")) {
      refuseFoldIntoPublic(changesetOf(repo, above.id));
    }
  }

  const missing = [...candidates].filter((id) => !seen.has(id)).sort();
  if (config.boolean("histedit", "dropmissing")) {
    if (rules.length > 0) return [...missing.map((id) => ({ verb: "drop", id })), ...rules];
    throw new HgError("parse", "no rules provided", { hint: "use strip extension to remove commits" });
  }
  if (missing.length === 0) return rules;
  const shortId = missing[0].slice(0, 12);
  throw new HgError("parse", `missing rules for changeset ${shortId}`, {
    hint: `use "drop ${shortId}" to discard, see also: 'hg help -e histedit.config'`,
  });
}

/** Gets the user's rules from a file or from the editor. What they typed is kept until the histedit ends. */
export function askForRules(histedit: Histedit, original: readonly Rule[], file: string | undefined): Rule[] {
  const { repo, ui } = histedit;
  if (file) return checkRules(histedit, parsePlan(histedit, ui.readTextFile(file)), original);
  const text = ui.edit(formatPlan(histedit, original), { action: "histedit" });
  repo.metadata.write(LAST_PLAN_FILE, text);
  try {
    return checkRules(histedit, parsePlan(histedit, text), original);
  } catch (error) {
    ui.warn(`warning: histedit rules saved to: .hg/${LAST_PLAN_FILE}\n`);
    throw error;
  }
}
