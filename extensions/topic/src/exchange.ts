// What a client does for topics: `--topic`, and the dealings with a server that has the extension.
import { type Changeset, HgError, type Host, type Repository } from "amalgam-hg";
import { activeTopic, NAME, topicNames, topicOf } from "./model/topics.ts";

/** The wire command, and its capability, that gives every head of a server which hides topics from other clients. */
export const ALL_HEADS = "_exttopics_heads";
/** What a push publishes: `all`, `none`, or with `auto` the changesets without a topic. */
export const PUBLISHING = "ext-topics-publish";

export function addTopicOption(host: Host, command: "push" | "outgoing"): void {
  const optionsOf = host.commands.addOptions(command, {
    topic: {
      short: "t",
      type: "string",
      valueName: "TOPIC",
      help: "only this topic, or with . the active one",
    },
  });
  host.wrapCommand(command, (next, call) => {
    const { repo, ui, options } = call;
    const typed = optionsOf(call).topic;
    if (!repo || !typed) return next(call);
    const topic = typed === "." ? activeTopic(repo) : ui.fromLocal(typed);
    if (!topic) throw new HgError("abort", "no active topic");
    if (!topicNames(repo).includes(topic)) throw new HgError("abort", `topic '${typed}' does not exist`);
    const revset = `topic(${JSON.stringify(`literal:${ui.toLocal(topic)}`)}) - obsolete()`;
    return next({ ...call, options: { ...options, rev: [...(options.rev as string[]), revset] } });
  });
}

/** `experimental.auto-publish`, for a server that publishes only what has no topic. */
function guardPublishing(repo: Repository, heads: readonly Changeset[] | undefined): void {
  const { ui, config } = repo;
  const behavior = config.string("experimental", "auto-publish") ?? "";
  if (!["warn", "confirm", "abort"].includes(behavior)) return;
  const pushed = heads ? repo.query`draft() and ::${heads}` : repo.query`draft() - extinct()`;
  const count = repo.query`draft() and ::${pushed.filter((each) => !topicOf(each))}`.length;
  if (count === 0) return;
  if (behavior === "abort") {
    throw new HgError("abort", `push would publish ${count} changesets`, {
      hint: "use --publish or adjust 'experimental.auto-publish' config",
    });
  }
  if (behavior === "warn") ui.warn(`${count} changesets about to be published\n`);
  else if (ui.choose(`push and publish ${count} changesets (yn)?`, ["y", "n"], "y") === "n")
    throw new HgError("canceled", "user quit");
}

export function meetServers(host: Host): void {
  const publishing = new WeakSet<Repository>();
  host.wrapCommand("push", (next, call) => {
    if (call.repo) publishing[call.options.publish ? "add" : "delete"](call.repo);
    return next(call);
  });
  host.hooks.repositoryOpened.tap(NAME, (repo) => {
    let push: { readonly heads: readonly Changeset[] | undefined } | undefined;
    repo.hooks.beforePush.tap(NAME, (starting) => {
      push = publishing.has(repo) ? undefined : starting;
    });
    repo.hooks.beforeCompare.tap(NAME, (remote) => {
      const pending = push;
      push = undefined;
      if (remote.capabilities.has(ALL_HEADS)) remote.substitute("heads", ALL_HEADS);
      if (pending && remote.capabilities.get(PUBLISHING) === "auto") guardPublishing(repo, pending.heads);
    });
  });
}
