// `hg histedit --web`. No lock is held while the user thinks, so each call first checks that nothing has moved.
import { type Changeset, HgError, isHgError, platform, toText } from "amalgam-hg";
import { baseOf, changesetOf } from "../plan/changesets.ts";
import { initialRules } from "../plan/initial-rules.ts";
import { type Histedit, keepPlan } from "../plan/plan.ts";
import { editableRange } from "../plan/range.ts";
import type { Rule } from "../plan/state.ts";
import { startHistedit } from "../running/run.ts";
import { tryPlan } from "../running/trial.ts";
import type { Calls } from "./protocol.ts";
import { keepMessages, rulesFromRows } from "./rules.ts";
import { PlanServer } from "./server.ts";

const LONGEST_DIFF = 500_000;

interface WebOptions {
  readonly keep?: boolean;
  readonly autosquash?: boolean;
  readonly template?: string;
}

class Session {
  /** Why the histedit stopped or failed, for the terminal to report. */
  error: unknown;
  private readonly original: readonly Rule[];
  private readonly head: string;

  constructor(
    private readonly histedit: Histedit,
    private readonly root: Changeset,
    private readonly options: WebOptions,
  ) {
    this.original = initialRules(histedit, editableRange(histedit, root, options), options.autosquash);
    this.head = histedit.repo.workingCopy.parent.id;
  }

  handle(
    name: string,
    request: Readonly<Record<string, unknown>>,
    end: () => void,
  ): Calls[keyof Calls]["reply"] {
    if (name === "cancel" || name === "apply") keepMessages(this.histedit, request.rows);
    if (name === "cancel") {
      end();
      return { outcome: "Nothing was changed." };
    }
    return this.histedit.repo.withLock(() => {
      this.requireUnmoved();
      if (name === "plan") return this.plan();
      if (name === "diff") return this.diff(request.id);
      if (name !== "preview" && name !== "apply") throw new HgError("input", `unknown call '${name}'`);
      const rules = rulesFromRows(this.histedit, request.rows, this.original);
      return name === "preview" ? this.preview(rules) : this.apply(rules, end);
    });
  }

  private requireUnmoved(): void {
    const { repo } = this.histedit;
    if (repo.workingCopy.parent.id !== this.head || !repo.find(this.head)) {
      throw new HgError(
        "state",
        "the repository has moved since this plan was opened: cancel, and start again",
      );
    }
  }

  private plan(): Calls["plan"]["reply"] {
    const { repo, verbs } = this.histedit;
    const rows = this.original.map(({ id, verb }) => {
      const { message, user } = changesetOf(repo, id);
      return { id, verb, message, user };
    });
    // Editing a message is how the page rewords.
    const offered = verbs.all.filter(({ name }) => name !== "base" && name !== "mess");
    return { root: repo.root, rows, verbs: offered.map(({ name, help }) => ({ name, help })) };
  }

  private diff(id: unknown): Calls["diff"]["reply"] {
    const { repo } = this.histedit;
    const rule = this.original.find((candidate) => candidate.id === id);
    if (!rule) throw new HgError("input", "no such changeset is in the plan");
    const to = changesetOf(repo, rule.id);
    const patch = repo.patches.make({ from: baseOf(repo, to), to });
    const rest = patch.length > LONGEST_DIFF ? "\n(The rest is left out.)" : "";
    return { diff: toText(patch.subarray(0, LONGEST_DIFF)).toWellFormed() + rest };
  }

  private preview(rules: readonly Rule[]): Calls["preview"]["reply"] {
    const base = baseOf(this.histedit.repo, this.root);
    const { conflicts, graph } = tryPlan(this.histedit, base, rules);
    return {
      conflicts: conflicts.map(({ step, paths }) => ({ id: rules[step].id, paths })),
      changesets: graph.filter(({ id }) => id !== base.id).length,
    };
  }

  private apply(rules: Rule[], end: () => void): Calls["apply"]["reply"] {
    editableRange(this.histedit, this.root, this.options);
    end();
    keepPlan(this.histedit, rules);
    try {
      startHistedit(this.histedit, this.root, rules, this.options);
      return { outcome: "History has been edited." };
    } catch (error) {
      if (!isHgError(error)) throw error;
      this.error = error;
      return { outcome: `The histedit has stopped: ${error.message}. Go on in the terminal.` };
    }
  }
}

export async function editInBrowser(
  histedit: Histedit,
  root: Changeset,
  options: WebOptions,
): Promise<number> {
  const { ui } = histedit;
  const session = new Session(histedit, root, options);
  const server = new PlanServer((name, request, end) => session.handle(name, request, end));
  const address = await server.listen();
  ui.write(`edit the plan at ${address}\n`);
  ui.flush();
  platform.user.openBrowser(address, ui);
  await server.closed();
  if (session.error) throw session.error;
  return 0;
}
