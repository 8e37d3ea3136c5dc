import { defineExtension, type Host, type Repository, type Subbranches } from "amalgam-hg";
import { commitInTopic } from "./commit.ts";
import { addTopicOption, meetServers } from "./exchange.ts";
import { destinationOf } from "./model/destination.ts";
import { activeTopic, NAME } from "./model/topics.ts";
import { addKeywords, addRevsets, Positions, topicNamespace } from "./names.ts";
import { CAPABILITY, enforceRules, offerTopics } from "./server.ts";
import { settings } from "./settings.ts";
import { followCheckouts, watchSize } from "./working-copy.ts";

const DESCRIPTION = `A topic names a line of work for as long as it is not public. Start one with 'hg topics NAME', and
each commit then carries it, through every rewrite, until it is published.

'hg stack' numbers the active topic's changesets, and any command takes those numbers as s1, s2 and so on. s0 is what
the topic builds on, and 'hg update s0' stays in the topic. In a revset, SET#stack[N] counts in the same way, from the
top if N is negative, and SET#topic[N] goes N generations up or down within a topic.

A topic has heads of its own, as if it were the branch BRANCH:TOPIC. An update stays within the active topic, or
without one outside them all. A merge or a rebase goes to the topic's other head, or else to the head of its branch,
and histedit edits the topic.

A server that has this extension and does not publish takes a new topic without --force, but no second head on one.
'hg push --publish' makes what it pushes public, and its topics then fade.`;

function divideBranches(repo: Repository): void {
  const subbranches: Subbranches = {
    extra: NAME,
    capability: CAPABILITY,
    patchField: "EXP-Topic",
    newHeadHint: "consider using topic for lightweight branches. See 'hg help topic'",
    get allowsLinearMerge() {
      return repo.config.string("experimental", "topic.linear-merge") === "allow-from-bare-branch";
    },
    active: () => activeTopic(repo),
  };
  const namespace = topicNamespace(repo);
  repo.hooks.subbranches.tap(NAME, () => subbranches);
  repo.hooks.namespaces.tap(NAME, (others) => [...others, namespace]);
  repo.hooks.defaultDestination.tap(
    NAME,
    (chosen, request) =>
      chosen ?? (repo.bookmarks.active === undefined ? destinationOf(repo, request) : undefined),
  );
}

function addCommands(host: Host): void {
  const { commands } = host;
  commands.addLazy({ name: "topics", aliases: ["topic"], load: () => import("./commands/topics.ts") });
  commands.addLazy({ name: "stack", load: () => import("./commands/stack.ts") });
  commands.addLazy({
    name: "debugcb",
    aliases: ["debugconvertbookmark"],
    load: () => import("./commands/convert-bookmarks.ts"),
  });
  const commitOptions = commands.addOptions("commit", {
    topic: { short: "t", type: "string", valueName: "TOPIC", help: "make this the active topic first" },
  });
  host.wrapCommand("commit", (next, call) => commitInTopic(next, call, commitOptions(call).topic));
  host.wrapCommand("histedit", (next, call) => {
    const { repo, config } = call;
    if (!repo || !activeTopic(repo) || config.has("histedit", "defaultrev")) return next(call);
    return config.withOverrides({ "histedit.defaultrev": "stack() and ::. - ::merge()" }, () => next(call));
  });
  addTopicOption(host, "push");
  addTopicOption(host, "outgoing");
}

export default defineExtension({
  name: NAME,
  summary: "name lines of work until they are published",
  description: DESCRIPTION,
  after: ["histedit", "stack", "evolve", "undo"],
  lastingFiles: [NAME],
  setup(host) {
    const positions = new WeakMap<Repository, Positions>();
    host.configItems.add(...settings());
    addCommands(host);
    addRevsets(host);
    addKeywords(host, (repo) => {
      const known = positions.get(repo) ?? new Positions(repo);
      positions.set(repo, known);
      return known;
    });
    meetServers(host);
    followCheckouts(host);
    host.hooks.repositoryOpened.tap(NAME, (repo) => {
      divideBranches(repo);
      watchSize(repo);
      offerTopics(repo);
      enforceRules(repo);
      repo.hooks.beforeUnlock.tap(NAME, () => void positions.delete(repo));
    });
    host.hooks.summary.tap(NAME, ({ repo, ui }) => {
      const topic = activeTopic(repo);
      if (topic) ui.write(`topic:  ${ui.label(ui.toLocal(topic), "topic.active")}\n`);
    });
  },
});
