import type { EventArguments } from "@amalgam/repo/hooks";
import type { LocalRepository } from "@amalgam/repo/repository";
import type { RepositoryHooks } from "../api/repository-hooks.ts";
import { blaming } from "../plugins/blame.ts";
import { publicChangeset } from "./changeset.ts";

function asText(args: EventArguments): Record<string, string> {
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

export function publicHooks(repo: LocalRepository): RepositoryHooks {
  return {
    event: {
      tap(name, listener) {
        const guarded = blaming(name, "the event hook", listener);
        repo.hooks.anyEvent.tap(name, (event) => {
          try {
            guarded(event.name, asText(event.args));
          } catch (error) {
            if (event.canVeto) throw error;
            repo.ui.warn(`warning: ${(error as Error).message}\n`);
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
