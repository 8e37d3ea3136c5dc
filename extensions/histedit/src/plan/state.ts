// `.hg/histedit-state`, one value to a line: `v1`; the changeset that the next rule builds on; the original
// head; `True` or `False` for --keep; the number of rules, then a verb and a hash for each; the number of
// replacements, then for each the old hash followed directly by the new ones; and the backup's name, if any.
import { HgError, type Invocation, type Repository, type Rewrite, toText } from "amalgam-hg";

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
export type Preparation = (rewrite: Rewrite) => Pick<HisteditState, "rules" | "replacements">;

export interface HisteditState {
  parent: string;
  readonly originalHead: string;
  readonly keep: boolean;
  /** What is still to do. While the histedit is stopped, the first rule is half done. */
  rules: Rule[];
  /** Every replacement so far, those of temporary changesets included. */
  readonly replacements: Step[];
  backup?: string;
}

export class DamagedState extends HgError {
  constructor(line: number) {
    super("abort", `.hg/${STATE_FILE} is damaged at line ${line}`, {
      hint: "use 'hg histedit --abort' to clear it; no changeset will be removed",
    });
  }
}

export function formatState(state: HisteditState): string {
  return [
    "v1",
    state.parent,
    state.originalHead,
    state.keep ? "True" : "False",
    state.rules.length,
    ...state.rules.flatMap((rule) => [rule.verb, rule.id]),
    state.replacements.length,
    ...state.replacements.map((step) => step.old + step.successors.join("")),
    `${state.backup ?? ""}\n`,
  ].join("\n");
}

export function readState(repo: Repository): HisteditState {
  const lines = toText(repo.metadata.read(STATE_FILE) ?? repo.refuseToContinue("histedit")).split(/\r?\n/);
  let read = 0;
  const next = (pattern: RegExp): string => {
    const line = lines[read++];
    if (line === undefined || !pattern.test(line)) throw new DamagedState(read);
    return line;
  };
  const hash = () => next(/^[0-9a-f]{40}$/);
  const counted = <Item>(readItem: () => Item) => Array.from({ length: Number(next(/^\d{1,7}$/)) }, readItem);

  next(/^v1$/);
  return {
    parent: hash(),
    originalHead: hash(),
    keep: next(/^(True|False)$/) === "True",
    // Mercurial marks a fold that another follows. We look at the next rule instead.
    rules: counted(() => ({ verb: next(/^\S+$/).replace(/^_multifold$/, "fold"), id: hash() })),
    replacements: counted(() => {
      const [old, ...successors] = next(/^([0-9a-f]{40})+$/).split(/(?<=^(?:.{40})+)/);
      return { old, successors };
    }),
    backup: next(/^/) || undefined,
  };
}

export function summarize({ repo, ui }: Invocation): void {
  if (!repo.metadata.exists(STATE_FILE)) return;
  try {
    const remaining = readState(repo).rules.length;
    const label = ui.label(`${remaining} remaining`, "histedit.remaining");
    if (remaining > 0) ui.write(`hist:   ${label} (histedit --continue)\n`);
  } catch (error) {
    if (!(error instanceof DamagedState)) throw error;
    ui.write('hist:   (use "hg histedit --abort" to clear broken state)\n');
  }
}

export function protectPlannedChangesets(repo: Repository): void {
  repo.hooks.beforeStrip.tap("histedit", (changesets) => {
    if (!repo.metadata.exists(STATE_FILE)) return;
    const planned = new Set(readState(repo).rules.map((rule) => rule.id));
    const needed = changesets.filter(({ id }) => planned.has(id)).map(({ shortId }) => shortId);
    if (needed.length > 0)
      throw new HgError("abort", `histedit in progress, can't strip ${needed.join(", ")}`);
  });
}
