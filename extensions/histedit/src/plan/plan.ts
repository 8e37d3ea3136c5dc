// The plan as the user reads and writes it: one rule to a line.
import { HgError, type Invocation, isHgError, type Repository, toText } from "amalgam-hg";
import { changesetOf, summaryOf } from "./changesets.ts";
import { checkRules } from "./check-rules.ts";
import { type Rule, STATE_FILE } from "./state.ts";
import type { VerbTable } from "./verbs.ts";

export const LAST_PLAN_FILE = "histedit-last-edit.txt";
/** The plan of `--web`. */
export const DRAFT_FILE = "histedit-draft";
/** Room for a verb, a hash and an ellipsis. */
const SHORTEST_LINE = 22;

export interface Histedit extends Invocation {
  readonly verbs: VerbTable;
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

/** Saves a plan that was made without an editor. Once the histedit has stopped, its state holds the plan. */
export function keepPlan(histedit: Histedit, rules: readonly Rule[]): void {
  const isSafe = () => histedit.repo.metadata.exists(STATE_FILE);
  histedit.ui.keepTyped(formatPlan(histedit, rules), { action: "histedit", isSafe });
}

/** Gets the user's rules from a file or from the editor, for `use`. If they come to nothing, says where they are. */
export function withRules<Result>(
  histedit: Histedit,
  original: readonly Rule[],
  file: string | undefined,
  use: (rules: Rule[]) => Result,
): Result {
  const { repo, ui } = histedit;
  const rulesOf = (text: string) => checkRules(histedit, parsePlan(histedit, text), original);
  if (file) return use(rulesOf(ui.readTextFile(file)));
  let isSafe = false;
  const text = ui.edit(formatPlan(histedit, original), { action: "histedit", isSafe: () => isSafe });
  repo.metadata.write(LAST_PLAN_FILE, text);
  isSafe = true;
  const savedState = () => toText(repo.metadata.read(STATE_FILE) ?? new Uint8Array());
  const before = savedState();
  try {
    return use(rulesOf(text));
  } catch (error) {
    if (savedState() === before) ui.warn(`warning: histedit rules saved to: .hg/${LAST_PLAN_FILE}\n`);
    throw error;
  }
}
