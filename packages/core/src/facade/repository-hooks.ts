import { NULL_ID } from "@amalgam/base/node-id";
import type { EventArguments, RepositoryEvent } from "@amalgam/repo/hooks";
import { phaseName } from "@amalgam/repo/phases";
import type { LocalRepository } from "@amalgam/repo/repository";
import type { RepositoryTransaction } from "@amalgam/repo/transaction";
import type { RepositoryHooks, TransactionSummary } from "../api/repository-hooks.ts";
import { blaming } from "../plugins/blame.ts";
import { publicChangeHooks, withoutVeto } from "./change-hooks.ts";
import { changesetsAt, publicChangeset } from "./changeset.ts";
import { publicFilterHooks } from "./filters.ts";

function asText(args: EventArguments): Record<string, string> {
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

function deliver(
  repo: LocalRepository,
  event: RepositoryEvent,
  listener: (values: Record<string, string>) => void,
): void {
  const call = () => listener(asText(event.args));
  if (event.canVeto) call();
  else withoutVeto(repo, call);
}

function summaryOf(repo: LocalRepository, transaction: RepositoryTransaction): TransactionSummary {
  const { name, originalLength, originalPhases, originalBookmarks, newMarkers } = transaction;
  const newRevs = Array.from(
    { length: repo.changelog.length - originalLength },
    (_, index) => originalLength + index,
  );
  return {
    name,
    added: changesetsAt(repo, newRevs),
    phaseMoves: [...originalPhases]
      .filter(([rev, from]) => repo.phases.of(rev) !== from)
      .map(([rev, from]) => ({ changeset: publicChangeset(repo.changeset(rev)), from: phaseName(from) })),
    bookmarkMoves: [...originalBookmarks].map(([name, from]) => ({
      name,
      from,
      to: repo.bookmarks.get(name),
    })),
    markers: [...newMarkers],
  };
}

export function publicHooks(repo: LocalRepository): RepositoryHooks {
  const existing = (ids: readonly string[]) =>
    ids
      .filter((id) => id !== NULL_ID && repo.has(id, "all"))
      .map((id) => publicChangeset(repo.changeset(id)));
  return {
    ...publicFilterHooks(repo),
    ...publicChangeHooks(repo),
    parentsMoved: {
      tap(name, listener) {
        const guarded = blaming(name, "the parentsMoved hook", listener);
        repo.hooks.parentsMoved.tap(name, ({ from, to }) => guarded(existing(from), existing(to)));
      },
    },
    event: {
      tap(name, listener) {
        const guarded = blaming(name, "the event hook", listener);
        repo.hooks.anyEvent.tap(name, (event) =>
          deliver(repo, event, (values) => guarded(event.name, values)),
        );
      },
    },
    eventNamed: (eventName) => ({
      tap(name, listener) {
        const guarded = blaming(name, `the ${eventName} event`, listener);
        const afterConfiguredHooks = { name, stage: 1 };
        repo.hooks.event.for(eventName).tap(afterConfiguredHooks, (event) => deliver(repo, event, guarded));
      },
    }),
    transactionClosed: {
      tap(name, listener) {
        const guarded = blaming(name, "the transactionClosed hook", listener);
        repo.hooks.transactionOpened.tap(name, (transaction) => {
          if (transaction.name === "strip") return;
          transaction.on("close", `extension ${name}`, () =>
            withoutVeto(repo, () => guarded(summaryOf(repo, transaction))),
          );
        });
      },
    },
    shared: {
      tap: (name, listener) => repo.hooks.shared.tap(name, blaming(name, "the shared hook", listener)),
    },
    beforeUnshare: {
      tap: (name, listener) =>
        repo.hooks.beforeUnshare.tap(name, blaming(name, "the beforeUnshare hook", listener)),
    },
    beforeSend: {
      tap(name, listener) {
        const guarded = blaming(name, "the beforeSend hook", listener);
        repo.hooks.beforeSend.tapPromise(name, async (revs, url) => guarded(changesetsAt(repo, revs), url));
      },
    },
    beforePush: {
      tap(name, listener) {
        const guarded = blaming(name, "the beforePush hook", listener);
        repo.hooks.beforePush.tap(name, (revs, force) =>
          guarded({ heads: revs && changesetsAt(repo, revs), force }),
        );
      },
    },
    beforeCommitOn: {
      tap(name, listener) {
        const guarded = blaming(name, "the beforeCommitOn hook", listener);
        repo.hooks.beforeCommitOn.tap(name, (parents) => guarded(existing(parents.map(({ id }) => id))));
      },
    },
    beforeRewrite: {
      tap(name, listener) {
        const guarded = blaming(name, "the beforeRewrite hook", listener);
        repo.hooks.beforeRewrite.tap(name, (revs, verb) => guarded(changesetsAt(repo, revs), verb));
      },
    },
    beforeReceive: {
      tap(name, listener) {
        const guarded = blaming(name, "the beforeReceive hook", listener);
        repo.hooks.event.for("prechangegroup").tap(name, ({ args }) => guarded(String(args.url)));
      },
    },
    keptExtras: {
      tap: (name, listener) =>
        repo.hooks.keptExtras.tap(name, blaming(name, "the keptExtras hook", listener)),
    },
    capabilities: {
      tap: (name, listener) =>
        repo.hooks.capabilities.tap(name, blaming(name, "the capabilities hook", listener)),
    },
    beforeStrip: {
      tap(name, listener) {
        const guarded = blaming(name, "the beforeStrip hook", listener);
        repo.hooks.beforeStrip.tap(name, (ids) =>
          guarded(ids.map((id) => publicChangeset(repo.changeset(id)))),
        );
      },
    },
  };
}
