// What a repository offers to its peers, and the rules that it can hold transactions to.
import { type Changeset, type Config, HgError, type Repository, type TransactionSummary } from "amalgam-hg";
import { ALL_HEADS, PUBLISHING } from "./exchange.ts";
import { NAME, topicOf } from "./model/topics.ts";

export const CAPABILITY = "topics";

function publishingMode(config: Config): string {
  if (config.boolean("phases", "publish")) return "all";
  return config.boolean("experimental", "topic.publish-bare-branch") ? "auto" : "none";
}

function headsOutsideTopics(repo: Repository): string {
  const topical = repo.query`not public()`.filter(topicOf);
  const heads = repo.query`reverse(heads(all() - ${topical}::))`;
  return `${(heads.length > 0 ? heads : [repo.nullChangeset]).map(({ id }) => id).join(" ")}\n`;
}

export function offerTopics(repo: Repository): void {
  const { hooks, config } = repo;
  hooks.capabilities.tap(NAME, (names) => [
    ...names,
    CAPABILITY,
    ALL_HEADS,
    `${PUBLISHING}=${publishingMode(config)}`,
  ]);
  hooks.wireCommands.tap(NAME, (commands) => [
    ...commands,
    { name: ALL_HEADS, arguments: [], answer: ({ builtIn }) => builtIn("heads") },
    ...(config.boolean("experimental", "topic.server-gate-topic-changesets")
      ? [{ name: "heads", arguments: [], answer: () => headsOutsideTopics(repo) }]
      : []),
  ]);
}

function pushedWithoutTopic({ name, added }: TransactionSummary): Changeset[] {
  const isPush = /^(push|serve)(?!-response)/.test(name);
  return isPush ? added.filter((each) => each.phase === "draft" && !topicOf(each)) : [];
}

function publishBare(repo: Repository, summary: TransactionSummary): void {
  const bare = pushedWithoutTopic(summary);
  if (bare.length > 0) repo.setPhase(bare, "public");
}

function requireTopics({ ui, config }: Repository, summary: TransactionSummary): void {
  const [first, ...others] = pushedWithoutTopic(summary);
  if (!first) return;
  const listed = first.id.slice(0, 10) + (others.length > 0 ? ` and ${others.length} more` : "");
  const mode = config.string("experimental", "topic-mode.server");
  if (mode === "enforce") throw new HgError("abort", `rejecting draft changesets: ${listed}`);
  if (mode === "warning") ui.warn(`pushed draft changeset without topic: ${listed}\n`);
  else ui.warn(`unknown 'topic-mode.server': ${mode}\n`);
}

function refusePublishing(_: Repository, { added, phaseMoves }: TransactionSummary): void {
  const touched = [...phaseMoves.map(({ changeset }) => changeset), ...added];
  const [first, ...others] = touched
    .filter(({ phase }) => phase === "public")
    .sort((left, right) => left.rev - right.rev);
  if (!first) return;
  const rest = others.length > 0 ? ` and ${others.length} others` : "";
  throw new HgError("abort", `rejecting publishing of changeset ${first.shortId}${rest}`);
}

function requireSingleHeads(repo: Repository): void {
  const byName = new Map<string, string[]>();
  for (const head of repo.query`head() and not closed()`) {
    const name = [head.branch, topicOf(head)].filter(Boolean).join(":");
    byName.set(name, [...(byName.get(name) ?? []), head.shortId]);
  }
  for (const [name, heads] of byName) {
    if (heads.length > 1)
      throw new HgError("abort", `${heads.length} heads on "${repo.ui.toLocal(name)}"`, {
        hint: heads.join(", "),
      });
  }
}

/** Each rule sees what the one before has done. */
export function enforceRules(repo: Repository): void {
  const { config } = repo;
  const rules = [
    config.boolean("experimental", "topic.publish-bare-branch") && publishBare,
    config.string("experimental", "topic-mode.server") !== "ignore" && requireTopics,
    !config.boolean("experimental", "topic.allow-publish") && refusePublishing,
    config.boolean("experimental", "enforce-single-head") && requireSingleHeads,
  ];
  for (const rule of rules)
    if (rule) repo.hooks.beforeTransactionClose.tap(NAME, (summary) => rule(repo, summary));
}
