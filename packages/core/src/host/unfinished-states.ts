import { HgError } from "@amalgam/base/errors";

/** Where operations keep their state. */
export interface Place {
  readonly metadata: { exists(name: string): boolean; remove(name: string): void };
}

/** An operation that can stop for the user and go on later. */
export interface StateRules<Where> {
  readonly name: string;
  readonly file: string;
  /** Replaces the test for `file`. Such a state is never cleared. */
  isActive?(place: Where): boolean;
  readonly clearable?: boolean;
  readonly allowCommit?: boolean;
  /** It is shown to the user, but stops nothing. */
  readonly reportOnly?: boolean;
  /** False if the operation has no `--continue`. */
  readonly resumable?: boolean;
  readonly message?: string;
  readonly hint?: string;
}

export function hintOf({ name, hint }: StateRules<never>): string {
  return hint ?? `use 'hg ${name} --continue' or 'hg ${name} --abort'`;
}

function refusal(state: StateRules<never>): HgError {
  return new HgError("state", state.message ?? `${state.name} in progress`, { hint: hintOf(state) });
}

/** The operations that may be waiting for the user in one place. */
export class UnfinishedStates<Where extends Place, State extends StateRules<Where>> {
  /** @param states In the order in which they were registered. */
  constructor(
    private readonly states: readonly State[],
    private readonly place: Where,
  ) {}

  /** The same kinds of operation in another place. */
  in(place: Where): UnfinishedStates<Where, State> {
    return new UnfinishedStates(this.states, place);
  }

  /** Those under way. Later registrations come first, so that an operation is named before those that it uses. */
  active(): State[] {
    return this.states
      .filter((state) => state.isActive?.(this.place) ?? this.place.metadata.exists(state.file))
      .reverse();
  }

  /** Those under way that stop others. */
  blocking(): State[] {
    return this.active().filter((state) => !state.reportOnly);
  }

  /** The command line that goes on once the user has done their part. */
  continueCommand(): string | undefined {
    const state = this.active().find(({ resumable }) => resumable !== false);
    return state && `hg ${state.name} --continue`;
  }

  /** The error for continuing or aborting the wrong operation. It points to the right one, if there is one. */
  notInProgress(operation: string): HgError {
    const command = this.continueCommand();
    return new HgError("state", `no ${operation} in progress`, { hint: command && `continue: ${command}` });
  }

  /** Throws if an operation is waiting, other than those that the caller can work beside. */
  check(isTolerated: (state: State) => boolean | undefined = () => false): void {
    const blocking = this.blocking().filter((state) => !isTolerated(state));
    const state = blocking.find(({ clearable }) => !clearable) ?? blocking[0];
    if (state) throw refusal(state);
  }

  /** Throws if an operation is waiting that may not simply be dropped. Gives the function that drops the others. */
  prepareToClear(): () => void {
    const waiting = this.blocking();
    this.check(({ clearable }) => clearable);
    return () => {
      for (const state of waiting) if (!state.isActive) this.place.metadata.remove(state.file);
    };
  }
}
