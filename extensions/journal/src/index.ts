import { type Changeset, defineExtension } from "amalgam-hg";
import { adoptSharedJournal, record, startSharingJournal } from "./storage.ts";

const NULL_ID = "0".repeat(40);

function idsOf(parents: readonly Changeset[]): string[] {
  return parents.length > 0 ? parents.map(({ id }) => id) : [NULL_ID];
}

export default defineExtension({
  name: "journal",
  summary: "record where bookmarks and the working copy have been",
  description: "Each move is noted with its time and its command, and 'hg journal' lists them.",
  lastingFiles: ["namejournal"],
  setup(host) {
    host.commands.addLazy({ name: "journal", load: () => import("./command.ts") });
    host.hooks.repositoryOpened.tap("journal", (repo) => {
      repo.hooks.transactionClosed.tap("journal", ({ bookmarkMoves }) => {
        for (const { name, from = NULL_ID, to } of bookmarkMoves) {
          if (to && to !== from) record(repo, { namespace: "bookmark", name, from: [from], to: [to] });
        }
      });
      repo.hooks.parentsMoved.tap("journal", (from, to) =>
        record(repo, { namespace: "wdirparent", name: ".", from: idsOf(from), to: idsOf(to) }),
      );
      repo.hooks.shared.tap("journal", () => startSharingJournal(repo));
      repo.hooks.beforeUnshare.tap("journal", () => adoptSharedJournal(repo));
    });
  },
});
