// A repository announces its events from synchronous code, so a hook that waits runs on another thread. This one
// stands still meanwhile, locks and transaction open, and does what the hook asks of `repo`, `ui` and `config`.
import type { HookCall } from "@amalgam/api/interfaces/hook-functions";
import { BlockingPort, startHookThread } from "@amalgam/base/platform/blocking-port";
import type { Environment } from "@amalgam/base/ui";
import { Bridge, type Message } from "./bridge.ts";

export interface HookFunctionName {
  readonly file: string;
  readonly exportName: string;
}

export interface Job extends HookFunctionName {
  readonly call: Omit<HookCall, "repo"> & Partial<Pick<HookCall, "repo">>;
  print(bytes: Uint8Array, stream: "stdout" | "stderr"): void;
  /** Shows the transaction so far to other readers, and gives what the thread needs to be one. */
  publish(): { readonly env: Environment; readonly config: Readonly<Record<string, string>> };
}

export class HookThread {
  private thread: ReturnType<typeof startHookThread> | undefined;
  private isBusy = false;
  /** For the hooks that a running hook sets off. */
  private inner: HookThread | undefined;

  constructor(private readonly env: Environment) {}

  /** Gives whether the hook gave a true value. `check` ends the wait by throwing. */
  run(job: Job, check: () => void): boolean {
    if (this.isBusy) {
      this.inner ??= new HookThread(this.env);
      return this.inner.run(job, check);
    }
    this.thread ??= startHookThread(this.env);
    const bridge = new Bridge(new BlockingPort<Message>(this.thread.end), check);
    this.isBusy = true;
    try {
      return bridge.ask({ start: bridge.pack(job) }) as boolean;
    } catch (error) {
      // What a failed hook has left running must not be heard of during the next.
      this.close();
      throw error;
    } finally {
      this.isBusy = bridge.isOpen = false;
    }
  }

  close(): void {
    this.inner?.close();
    this.thread?.stop();
    this.thread = undefined;
  }
}
