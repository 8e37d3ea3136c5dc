// Gives changesets an id that stays the same through every rewrite, and that travels with a push.
//
//   hg identify-changes
//   hg log -T '{changeid} {desc}\n'
import { defineExtension, type Repository } from "amalgam-hg";

const EXTRA = "change-id";

function identifyStack(repo: Repository): void {
  const stack = repo.query`(::. and not public())::`;
  const lacking = stack.filter(({ extra }) => !extra[EXTRA]);
  const affected = repo.query`sort(${lacking}::)`;
  if (affected.length === 0) return;
  repo.requireRewritable(affected, "identify");
  repo.rewrite({ operation: "identify-changes" }, (rewrite) => {
    // Each successor goes onto what has replaced its parents. The checkout and the bookmarks follow at the end.
    for (const old of affected) rewrite.replace(old, { extra: { [EXTRA]: old.extra[EXTRA] ?? old.shortId } });
  });
}

export default defineExtension({
  name: "change-ids",
  summary: "give changesets ids that outlast rewrites",
  apiVersion: 3,
  setup(host) {
    host.hooks.repositoryOpened.tap("change-ids", ({ hooks }) => {
      hooks.keptExtras.tap("change-ids", (names) => [...names, EXTRA]);
    });
    host.templates.addKeyword({
      name: "changeid",
      help: "the id that a changeset shares with its other versions",
      value: ({ extra }) => extra[EXTRA] ?? "",
    });
    host.commands.add({
      name: "identify-changes",
      summary: "give an id to each changeset of the stack that has none",
      arguments: { max: 0 },
      run: ({ repo }) => repo.withLock(() => identifyStack(repo)),
    });
  },
});
