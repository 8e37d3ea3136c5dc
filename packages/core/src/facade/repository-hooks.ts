import { isHgError } from "@amalgam/base/errors";
import { NULL_ID } from "@amalgam/base/node-id";
import type { EventArguments } from "@amalgam/repo/hooks";
import type { LocalRepository } from "@amalgam/repo/repository";
import type { RepositoryHooks } from "../api/repository-hooks.ts";
import { blaming } from "../plugins/blame.ts";
import { publicChangeset } from "./changeset.ts";
import { publicFilterHooks } from "./filters.ts";

function asText(args: EventArguments): Record<string, string> {
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

export function publicHooks(repo: LocalRepository): RepositoryHooks {
  const existing = (ids: readonly string[]) =>
    ids
      .filter((id) => id !== NULL_ID && repo.has(id, "all"))
      .map((id) => publicChangeset(repo.changeset(id)));
  return {
    ...publicFilterHooks(repo),
    parentsMoved: {
      tap(name, listener) {
        const guarded = blaming(name, "the parentsMoved hook", listener);
        repo.hooks.parentsMoved.tap(name, ({ from, to }) => guarded(existing(from), existing(to)));
      },
    },
    event: {
      tap(name, listener) {
        const guarded = blaming(name, "the event hook", listener);
        repo.hooks.anyEvent.tap(name, (event) => {
          try {
            guarded(event.name, asText(event.args));
          } catch (error) {
            if (event.canVeto || !isHgError(error)) throw error;
            repo.ui.warn(`warning: ${error.message}\n`);
          }
        });
      },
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
