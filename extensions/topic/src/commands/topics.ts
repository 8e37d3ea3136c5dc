import { defineCommand, HgError, type OptionValues, type Repository } from "amalgam-hg";
import { activate, activeTopic, checkedName, isEmpty } from "../model/topics.ts";
import { listTopics } from "./listing.ts";
import { retopic } from "./retopic.ts";
import { showStack } from "./stack.ts";

const OPTIONS = {
  clear: { type: "boolean", help: "leave the active topic, or with --rev take changesets out of theirs" },
  rev: { short: "r", type: "list", valueName: "REV", help: "rewrite these changesets to be in the topic" },
  list: { short: "l", type: "boolean", help: "show the topic as 'hg stack' does" },
  age: { type: "boolean", help: "list the latest first, with who last worked on each and when" },
  current: { type: "boolean", help: "show only the active topic, or with --rev stand for it" },
  template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format the list with a template" },
} as const;

function refuseMixtures(
  { clear, rev, list, age, current, template }: OptionValues<typeof OPTIONS>,
  name?: string,
): void {
  const hasRevs = rev.length > 0;
  const mixtures = {
    "cannot use --current when setting a topic": current && name,
    "cannot use --current and --clear": current && clear,
    "cannot use --clear when setting a topic": clear && name,
    "cannot use --age while setting a topic": age && name,
    "cannot use --clear or --rev with --list": list && (clear || hasRevs),
    "--age is only for the list of topics": age && (list || clear || current || hasRevs),
    "cannot use --template while changing a topic": template && !list && (name || clear || hasRevs),
    "changing topic requires a topic name or --clear": hasRevs && !name && !clear && !current,
  };
  for (const [message, applies] of Object.entries(mixtures)) if (applies) throw new HgError("abort", message);
}

function changeTopic(repo: Repository, revsets: readonly string[], topic: string): void {
  const { ui } = repo;
  const count = repo.withLock(() => {
    const changesets = repo.revs(revsets);
    return changesets.length > 0
      ? retopic(repo, new Map(changesets.map(({ id }) => [id, topic])))
      : undefined;
  });
  if (count === undefined) return;
  if (topic)
    ui.status(`changed topic on ${count} changesets to "${ui.label(ui.toLocal(topic), "topic.active")}"\n`);
  else ui.status(`cleared topic on ${count} changesets\n`);
}

function setActive(repo: Repository, topic: string): void {
  const { ui } = repo;
  const active = activeTopic(repo);
  activate(repo, topic);
  if (topic && !active) ui.status(`marked working directory as topic: ${ui.toLocal(topic)}\n`);
  if (active && !topic && isEmpty(repo, active)) ui.status(`clearing empty topic "${ui.toLocal(active)}"\n`);
}

export default defineCommand({
  name: "topics",
  summary: "list topics, choose the active one, or move changesets to another",
  usage: "[OPTION]... [-r REV]... [TOPIC]",
  description: `With a name, the next commits are in that topic. Without one, lists the topics with a * before the \
active one. --verbose adds each one's branch, its heads, and how far it is behind where a rebase would take it.

--rev rewrites changesets to be in the topic. Their descendants become orphans if evolution allows that, and otherwise \
come along. Uncommitted changes stay.

A template can use {topic}, {active}, {changesetcount} and {unstablecount}, with --verbose {headcount} and \
{behindcount}, and with --age {lasttouched} and {usertouched}.

Exits with 1 if --current finds no active topic. 'hg help -e topic' explains topics.`,
  options: OPTIONS,
  arguments: { max: 1 },
  run({ repo, ui, options, args: [name] }) {
    refuseMixtures(options, name);
    const { list, current, clear, rev, template } = options;
    if (list) return showStack(repo, name, options);
    const topic = current ? activeTopic(repo) : name ? checkedName(repo, name) : "";
    if (current && !topic) {
      ui.warn("no active topic\n");
      return 1;
    }
    if (rev.length > 0) return changeTopic(repo, rev, topic);
    if (name || clear) return setActive(repo, topic);
    if (!current) return listTopics(repo, options);
    if (template) return repo.printRows([{ fields: { topic: ui.toLocal(topic) } }], template);
    return ui.write(`${ui.label(ui.toLocal(topic), "topic.active")}\n`);
  },
});
