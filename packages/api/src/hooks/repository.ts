import { synchronous } from "@amalgam/core/host/blame";
import { guardedListener, hooksOf } from "@amalgam/core/host/hook-points";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { RepositoryHooks } from "../interfaces/repository-hooks.ts";
import { eventProblem } from "./events.ts";
import { hear, REPOSITORY_POINTS } from "./table.ts";

export function publicHooks(repo: WorkingRepository): RepositoryHooks {
  return {
    ...hooksOf<WorkingRepository, Omit<RepositoryHooks, "eventNamed">>(REPOSITORY_POINTS, repo, {
      warn: (message) => repo.ui.warn(message),
    }),
    eventNamed: (eventName) => ({
      tap(name, listener) {
        const problem = eventProblem(eventName);
        if (problem) throw new Error(problem);
        const guarded = guardedListener(name, `the ${eventName} event`, synchronous(listener));
        const afterConfiguredHooks = { name, stage: 1 };
        repo.hooks.event.for(eventName).tap(afterConfiguredHooks, (event) => hear(repo, event, guarded));
      },
    }),
  };
}
