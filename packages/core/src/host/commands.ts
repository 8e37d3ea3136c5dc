import { HookMap, SyncHook, SyncWaterfallHook } from "tapable";
import { CommandTable, type Named } from "./command-table.ts";
import type { Registration } from "./registration.ts";
import { StartedCommands } from "./started.ts";

export interface CommandEntry<Command> extends Named {
  /** The extension that added it. */
  readonly extension: string;
  load(): Promise<Command>;
}

export type Runner<Call> = (call: Call) => Promise<number>;

/** The commands that extensions have added, and the wrappers that they have put around them. */
export class Commands<Command, Call> {
  private readonly adding = new SyncHook<[CommandTable<CommandEntry<Command>>]>(["table"]);
  /** By the command's name. Each tap is given the runner so far, and gives one around it. */
  private readonly wrapping = new HookMap(() => new SyncWaterfallHook<[Runner<Call>]>(["next"]));
  /** These wait for the table, because they may name a command by an alias. */
  readonly wrappers: {
    command: string;
    extension: string;
    wrap(next: Runner<Call>): Runner<Call>;
  }[] = [];
  private completed: CommandTable<CommandEntry<Command>> | undefined;

  add(entries: readonly CommandEntry<Command>[]): void {
    this.adding.tap("entries", (table) => {
      for (const entry of entries) table.add(entry);
    });
  }

  /** A wrapper that gives no exit code leaves the command's own. */
  wrap(
    registration: Registration,
    command: string,
    wrapper: (next: Runner<Call>, call: Call) => unknown,
  ): void {
    const wrap =
      (next: Runner<Call>): Runner<Call> =>
      (call) => {
        const started = new StartedCommands();
        const watchedNext: Runner<Call> = (passed) => {
          if (!Array.isArray((passed as { args?: unknown } | undefined)?.args))
            throw new TypeError("next() needs the call, or a changed copy of it");
          return started.watch(next(passed));
        };
        const run = async () => {
          const result = await started.around(() => wrapper(watchedNext, call));
          return typeof result === "number" ? result : (started.lastExitCode ?? (Number(result) || 0));
        };
        const passes = (error: unknown) => started.errors.has(error);
        return registration.guard(`its wrapper of '${command}'`, run, { passes })();
      };
    registration.stage(() => this.wrappers.push({ command, extension: registration.extension, wrap }));
  }

  /** Complete once every extension is installed. */
  get table(): CommandTable<CommandEntry<Command>> {
    if (this.completed) return this.completed;
    this.completed = new CommandTable();
    this.adding.call(this.completed);
    for (const { command, extension, wrap } of this.wrappers) {
      this.wrapping.for(this.completed.get(command)?.name ?? command).tap(extension, wrap);
    }
    return this.completed;
  }

  /** The runner inside all of the command's wrappers. */
  wrapped({ name }: Named, run: Runner<Call>): Runner<Call> {
    return this.wrapping.get(name)?.call(run) ?? run;
  }
}
