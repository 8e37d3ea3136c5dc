import { type Changeset, HgError, type Invocation, type Repository } from "amalgam-hg";
import { changesetOf } from "./changesets.ts";
import { refuseFoldIntoPublic } from "./fold.ts";
import type { Rule } from "./state.ts";
import { isFolding } from "./verbs.ts";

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

/** A base is no part of the plan, so nothing would move what is built on it. */
function requireFoldableBase(repo: Repository, base: Changeset): void {
  if (repo.query`children(${base})`.length > 0)
    throw new HgError("parse", `cannot fold into ${base.shortId}, which has descendants`);
  repo.requireRewritable([base], "fold into");
}

/** Checks that the rules deal with each original rule's changeset once. Gives them with any implied drops. */
export function checkRules({ repo, config }: Invocation, rules: Rule[], original: readonly Rule[]): Rule[] {
  const firstKept = (plan: readonly Rule[]) => plan.find(({ verb }) => verb !== "drop")?.verb ?? "";
  if (isFolding(firstKept(rules)) && !isFolding(firstKept(original))) {
    throw new HgError("parse", `first changeset cannot use verb "${firstKept(rules)}"`);
  }
  const candidates = new Set(original.filter((rule) => rule.verb !== "base").map((rule) => rule.id));
  const seen = new Set<string>();
  let above: Rule | undefined;
  for (const rule of rules) {
    checkRule(rule, candidates, seen);
    seen.add(rule.id);
    if (isFolding(rule.verb) && (above?.verb === "pick" || above?.verb === "base")) {
      const target = changesetOf(repo, above.id);
      refuseFoldIntoPublic(target);
      if (above.verb === "base") requireFoldableBase(repo, target);
    }
    if (rule.verb !== "drop") above = rule;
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
