import type { UnfinishedState } from "@amalgam/api/interfaces/host";
import type { PlanDefinition } from "@amalgam/api/interfaces/plan";
import { fileOf } from "@amalgam/api/plans/plan-file";

/** For `host.unfinishedStates.add`: a stopped plan then refuses other operations, and `hg continue` and `hg abort` end it. */
export function unfinishedStateOf<Step, Data>(definition: PlanDefinition<Step, Data>): UnfinishedState {
  return {
    name: definition.name,
    file: fileOf(definition),
    continue: ({ repo }) => repo.plan(definition).continue(),
    abort: ({ repo }) => repo.plan(definition).abort(),
  };
}
