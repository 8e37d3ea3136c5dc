// `.hg/histedit-state`, one value to a line: `v1`; the changeset that the next rule builds on; the original
// head; `True` or `False` for --keep; the number of rules, then a verb and a hash for each; the number of
// replacements, then for each the old hash followed directly by the new ones; and the backup's name, if any.
import {
  HgError,
  type Invocation,
  type NewPlan,
  type Plan,
  type Repository,
  type Rewrite,
  toText,
} from "amalgam-hg";

export const STATE_FILE = "histedit-state";

export interface Rule {
  readonly verb: string;
  readonly id: string;
  /** The result's message, where the user has already given it. */
  readonly message?: string;
}

export interface Step {
  readonly old: string;
  readonly successors: readonly string[];
}

/** Writes changesets that the rules need, such as the pieces of a split, and gives the rules that name them. */
export type Preparation = (rewrite: Rewrite) => { readonly rules: Rule[]; readonly replacements: Step[] };

export interface HisteditData {
  /** What the next rule builds on. The checkout goes there only when a rule needs it. */
  parent: string;
  readonly keep: boolean;
  backup?: string;
}

/** Its origin is the original head, and its replacements include those of temporary changesets. */
export type HisteditPlan = Plan<Rule, HisteditData>;

export class DamagedState extends HgError {
  constructor(line: number) {
    super("abort", `.hg/${STATE_FILE} is damaged at line ${line}`, {
      hint: "use 'hg histedit --abort' to clear it; no changeset will be removed",
    });
  }
}

export function formatState({ steps, cursor, origin, replacements, data }: HisteditPlan): string {
  const rules = steps.slice(cursor);
  return [
    "v1",
    data.parent,
    origin,
    data.keep ? "True" : "False",
    rules.length,
    ...rules.flatMap((rule) => [rule.verb, rule.id]),
    replacements.length,
    ...replacements.map((step) => step.old + step.successors.join("")),
    `${data.backup ?? ""}\n`,
  ].join("\n");
}

export function parseState(contents: Uint8Array): NewPlan<Rule, HisteditData> {
  const lines = toText(contents).split(/\r?\n/);
  let read = 0;
  const next = (pattern: RegExp): string => {
    const line = lines[read++];
    if (line === undefined || !pattern.test(line)) throw new DamagedState(read);
    return line;
  };
  const hash = () => next(/^[0-9a-f]{40}$/);
  const counted = <Item>(readItem: () => Item) => Array.from({ length: Number(next(/^\d{1,7}$/)) }, readItem);

  next(/^v1$/);
  const [parent, origin, keep] = [hash(), hash(), next(/^(True|False)$/) === "True"];
  // Mercurial marks a fold that another follows. We look at the next rule instead.
  const steps = counted(() => ({ verb: next(/^\S+$/).replace(/^_multifold$/, "fold"), id: hash() }));
  const replacements = counted(() => {
    const [old, ...successors] = next(/^([0-9a-f]{40})+$/).split(/(?<=^(?:.{40})+)/);
    return { old, successors };
  });
  return { steps, origin, replacements, data: { parent, keep, backup: next(/^/) || undefined } };
}

function remainingRules(repo: Repository): readonly Rule[] {
  const contents = repo.metadata.read(STATE_FILE);
  return contents ? parseState(contents).steps : [];
}

export function summarize({ repo, ui }: Invocation): void {
  try {
    const remaining = remainingRules(repo).length;
    const label = ui.label(`${remaining} remaining`, "histedit.remaining");
    if (remaining > 0) ui.write(`hist:   ${label} (histedit --continue)\n`);
  } catch (error) {
    if (!(error instanceof DamagedState)) throw error;
    ui.write('hist:   (use "hg histedit --abort" to clear broken state)\n');
  }
}

export function protectPlannedChangesets(repo: Repository): void {
  repo.hooks.beforeStrip.tap("histedit", (changesets) => {
    const planned = new Set(remainingRules(repo).map((rule) => rule.id));
    const needed = changesets.filter(({ id }) => planned.has(id)).map(({ shortId }) => shortId);
    if (needed.length > 0)
      throw new HgError("abort", `histedit in progress, can't strip ${needed.join(", ")}`);
  });
}
