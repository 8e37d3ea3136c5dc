import { HgError } from "@amalgam/base/errors";
import type { LocalRepository } from "@amalgam/repo/repository";
import type { UnfinishedCheck } from "@amalgam/repo/services";
import type { UnfinishedState } from "./api/host.ts";

/** What built-in operations can say beyond the public API. */
export interface StateDefinition extends UnfinishedState {
  /** Replaces the test for `file`. Such a state is never cleared. */
  isActive?(repo: LocalRepository): boolean;
  /** Shown by `hg status --verbose`, but stops nothing. */
  readonly reportOnly?: boolean;
  /** What `hg status --verbose` suggests. */
  readonly statusHint?: string;
  /** The operation has no `--continue`. */
  readonly resumable?: false;
}

export function hintOf({ name, hint }: StateDefinition): string {
  return hint ?? `use 'hg ${name} --continue' or 'hg ${name} --abort'`;
}

function refusal(state: StateDefinition): HgError {
  return new HgError("state", state.message ?? `${state.name} in progress`, { hint: hintOf(state) });
}

/** The lines that `hg status --verbose` suggests, without a final line end. */
export function statusHintOf({ name, statusHint, stoppable }: StateDefinition): string {
  const stop = stoppable ? `\nTo stop:        hg ${name} --stop` : "";
  return statusHint ?? `To continue:    hg ${name} --continue\nTo abort:       hg ${name} --abort${stop}`;
}

/** The operations that may be waiting for the user in one repository. */
export class UnfinishedStates {
  /** @param states In the order in which they were registered. */
  constructor(
    private readonly states: readonly StateDefinition[],
    private readonly repo: LocalRepository,
  ) {}

  /** The same kinds of operation in another working copy. */
  in(repo: LocalRepository): UnfinishedStates {
    return new UnfinishedStates(this.states, repo);
  }

  /** Those under way. Later registrations come first, so that a rebase is named before the merge in it. */
  active(): StateDefinition[] {
    return this.states
      .filter((state) => state.isActive?.(this.repo) ?? this.repo.metadata.exists(state.file))
      .reverse();
  }

  /** The one for `hg status --verbose` to report. */
  current(): StateDefinition | undefined {
    const skipped = this.repo.config.list("commands", "status.skipstates");
    return this.active().find((state) => !skipped.includes(state.name));
  }

  /** The command that goes on once conflicts are resolved, such as `hg graft --continue`. */
  continueCommand(): string | undefined {
    const state = this.active().find(({ resumable }) => resumable !== false);
    return state && `hg ${state.name} --continue`;
  }

  /** Throws if an operation is waiting. */
  check({ commit = false, skipMerge = false }: UnfinishedCheck = {}): void {
    const blocking = this.active().filter(
      (state) =>
        !state.reportOnly && !(commit && state.allowCommit) && !(skipMerge && state.name === "merge"),
    );
    const state = blocking.find(({ clearable }) => !clearable) ?? blocking[0];
    if (state) throw refusal(state);
  }

  /** Throws if there is an operation that an update may not end. Gives the function that ends the others. */
  prepareToClear(): () => void {
    const waiting = this.active().filter((state) => !state.reportOnly);
    const lasting = waiting.find(({ clearable }) => !clearable);
    if (lasting) throw refusal(lasting);
    return () => {
      for (const state of waiting) if (!state.isActive) this.repo.metadata.remove(state.file);
    };
  }
}
