// The active topic follows the checkout, and the user hears when it fills or empties.
import type { Host, Repository, WrappedCall } from "amalgam-hg";
import { activate, activeTopic, follow, isEmpty, membersOf, NAME, topicOf } from "./model/topics.ts";

/** While one of these is stopped, what the user commits stands for the changeset that it has merged. */
const REWRITES = ["rebase", "histedit", "evolve"];

/** A command that goes to the topic's base says that it stays in the topic. A shelf goes nowhere, and undo sets it itself. */
type Hold = "announced" | "silent";

/** Some commands move the checkout and stay in the topic. Gives the repositories in which one is running. */
function holdTopic(host: Host): WeakMap<Repository, Hold> {
  const holds = new WeakMap<Repository, Hold>();
  const hold = (command: string, kind: Hold, applies = (_: WrappedCall) => true) =>
    host.wrapCommand(command, async (next, call) => {
      const { repo } = call;
      if (!repo || holds.has(repo) || !applies(call)) return next(call);
      if (kind === "announced" && !activeTopic(repo)) return next(call);
      holds.set(repo, kind);
      try {
        return await next(call);
      } finally {
        holds.delete(repo);
      }
    });
  for (const command of ["shelve", "unshelve", "undo", "redo"]) hold(command, "silent");
  hold("update", "announced", ({ args, options }) => /^[st]0$/.test(`${args[0] ?? options.rev}`));
  hold("previous", "announced", ({ options }) => !options.noTopic);
  return holds;
}

export function followCheckouts(host: Host): void {
  const holds = holdTopic(host);
  host.hooks.repositoryOpened.tap(NAME, (repo) => {
    const { hooks, ui } = repo;
    hooks.eventNamed("update").tap(NAME, ({ parent2 }) => {
      if (parent2) return;
      const [hold, { parent }] = [holds.get(repo), repo.workingCopy];
      if (!hold) follow(repo, parent);
      else if (hold === "announced" && topicOf(parent) !== activeTopic(repo))
        ui.status(`preserving the current topic '${ui.toLocal(activeTopic(repo))}'\n`);
    });
    hooks.beforeCheckout.tap(NAME, ({ target, isMerge }) => {
      if (isMerge && REWRITES.includes(repo.unfinishedOperation() ?? "")) activate(repo, topicOf(target));
    });
  });
}

function reportSize(repo: Repository, topic: string, wasEmpty: boolean): void {
  if (isEmpty(repo, topic) === wasEmpty) return;
  const { ui } = repo;
  const subject = `active topic '${ui.label(ui.toLocal(topic), "topic.active")}'`;
  if (wasEmpty) {
    const { length } = membersOf(repo, topic);
    ui.status(`${subject} grew its ${length === 1 ? "first changeset" : `${length} first changesets`}\n`);
    ui.status("(see 'hg help topics' for more information)\n");
  } else {
    ui.status(`${subject} is now empty\n`);
    if (activeTopic(repo) === topic) ui.status("(use 'hg topic --clear' to clear it if needed)\n");
  }
}

/** It goes by the lock, since a listener to transactions would keep rewrites from writing only once. */
export function watchSize(repo: Repository): void {
  let report: (() => void) | undefined;
  repo.hooks.afterLock.tap(NAME, (kind) => {
    const topic = kind === "store" && !repo.ui.quiet && activeTopic(repo);
    if (!topic) return;
    const wasEmpty = isEmpty(repo, topic);
    report = () => reportSize(repo, topic, wasEmpty);
  });
  repo.hooks.beforeUnlock.tap(NAME, (kind) => {
    if (kind !== "store") return;
    const pending = report;
    report = undefined;
    if (!repo.storage.state.needsRecovery) pending?.();
  });
}
