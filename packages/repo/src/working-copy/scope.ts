// A sparse or narrow working copy holds only some of its parent's files. The dirstate says which: a file of the parent
// that has no entry is left out, and counts as unchanged. The rules only decide which files get an entry, so no
// change of rules can hide an edit.
import { HgError } from "@amalgam/base/errors";
import { buildMatcher } from "@amalgam/match/build";
import { intersect, type Matcher, matchExactly, unite } from "@amalgam/match/matcher";
import { CHECKED_OUT_NARROWING, Narrowing } from "@amalgam/store/layout/narrowing";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import type { CheckoutRules } from "../history/hooks.ts";

function patternsOf(rules: readonly CheckoutRules[]): string {
  return JSON.stringify(rules.map(({ include, exclude }) => [include, exclude]));
}

export class CheckoutScope {
  private readonly compiled = new Map<string, Matcher>();
  private known: { readonly parents: string; readonly matcher: Matcher | undefined } | undefined;

  constructor(private readonly repo: History) {}

  /** The files that the rules choose on the present parents. Undefined for all. */
  get current(): Matcher | undefined {
    const { workingCopy } = this.repo;
    const parents = workingCopy.dirstate.parents.join();
    if (this.known?.parents !== parents) this.known = { parents, matcher: this.at(workingCopy.parents) };
    return this.known.matcher;
  }

  /** The files that the rules choose on any of these parents. */
  at(parents: readonly Changeset[]): Matcher | undefined {
    const narrow = this.narrowing()?.matcher;
    const each = parents.map((parent) => this.rulesAt(parent).map((rules) => this.compile(rules)));
    if (each.some((matchers) => matchers.length === 0)) return narrow;
    const chosen = unite(each.map((matchers) => matchers.reduce(intersect)));
    return narrow ? intersect(narrow, chosen) : chosen;
  }

  /** Whether a move between these parents changes the rules themselves. */
  differsBetween(from: readonly Changeset[], to: Changeset): boolean {
    return from.some((parent) => patternsOf(this.rulesAt(parent)) !== patternsOf(this.rulesAt(to)));
  }

  /** Throws if the file may not start to be tracked. */
  admit(path: string): void {
    if (this.current?.matches(path) !== false) return;
    if (!this.repo.store.hasHistoryOf(path))
      throw new HgError("abort", `cannot track '${path}' - it is outside the narrow clone`);
    const rules = this.repo.workingCopy.parents.flatMap((parent) => this.rulesAt(parent));
    for (const each of rules) if (!this.compile(each).matches(path)) throw each.refusal(path);
  }

  /** Has the rules asked for again. */
  forget(): void {
    this.known = undefined;
  }

  private rulesAt(parent: Changeset): readonly CheckoutRules[] {
    return this.repo.hooks.checkoutRules.call([], parent);
  }

  private compile(rules: CheckoutRules): Matcher {
    const { include, exclude, borrowed = [] } = rules;
    const key = patternsOf([rules]);
    const matcher = this.compiled.get(key) ?? buildMatcher({ root: this.repo.root, include, exclude });
    this.compiled.set(key, matcher);
    return borrowed.length > 0 ? unite([matcher, matchExactly(borrowed)]) : matcher;
  }

  private narrowing(): Narrowing | undefined {
    const { metadata, store } = this.repo;
    const { narrowing } = store;
    const followed = narrowing && Narrowing.parse(metadata.readTextIfExists(CHECKED_OUT_NARROWING) ?? "");
    if (followed?.text === narrowing?.text) return narrowing;
    throw new HgError("abort", "working copy's narrowspec is stale", {
      hint: "run 'hg tracked --update-working-copy'",
    });
  }
}
