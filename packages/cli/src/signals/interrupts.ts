import { Interrupted } from "@amalgam/base/stops";

/** The watcher behind `vm`'s `breakOnSigint`. It is the only way to learn of a signal without yielding. */
interface Watchdog {
  startSigintWatchdog(): boolean;
  stopSigintWatchdog(): boolean;
  watchdogHasPendingSigint(): boolean;
}

const POLL_MILLISECONDS = 50;
const LATEST_ARRIVAL_MILLISECONDS = 250;
const ENDING_SIGNALS = ["SIGTERM", "SIGHUP"] as const;

function findWatchdog(): Watchdog | undefined {
  try {
    const binding = (process as unknown as { binding(name: string): Partial<Watchdog> }).binding(
      "contextify",
    );
    return binding.watchdogHasPendingSigint ? (binding as Watchdog) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Signals end the process at once, except while something needs tidying up. Then Ctrl-C is noted, and thrown
 * as an error at the next safe point, so that the usual rollback runs. Other signals, and Ctrl-C on a Node
 * without the watchdog, wait until the command yields or ends.
 */
export class Interrupts {
  /** Rejects when a signal is noticed while the command is waiting, and so cannot be thrown into. */
  readonly stopped: Promise<never>;
  private stop: (reason: Interrupted) => void = () => {};
  /** Set while another process runs the command. That asks with `check`, and must not be cut off meanwhile. */
  isRelayed = false;
  private holds = 0;
  private firmHolds = 0;
  private watchdog: Watchdog | undefined;
  private timer: NodeJS.Timeout | undefined;
  private pending = false;
  private thrown = false;

  constructor() {
    this.stopped = new Promise((_resolve, reject) => {
      this.stop = reject;
    });
    this.stopped.catch(() => {});
  }

  /** Defers signals until the function that it gives is called. With `firmly` there is no safe point till then. */
  hold({ firmly = false } = {}): () => void {
    if (this.holds++ === 0) this.startWatching();
    if (firmly) this.firmHolds++;
    return () => {
      if (firmly) this.firmHolds--;
      if (--this.holds === 0) this.stopWatching();
    };
  }

  /** Whether no signal has come, and none is being deferred. */
  get isAtRest(): boolean {
    return this.holds === 0 && !this.pending && !this.thrown;
  }

  /** Throws once, so that the rollback itself is not interrupted. */
  readonly check = (): void => {
    if (this.thrown || this.firmHolds > 0 || !this.hasArrived()) return;
    this.thrown = true;
    throw new Interrupted();
  };

  /**
   * Call when a child has died of Ctrl-C. The watchdog's thread may not have seen it yet, and would otherwise
   * report it in the middle of tidying up after the child's failure.
   */
  awaitArrival(): void {
    const pause = new Int32Array(new SharedArrayBuffer(4));
    for (
      let waited = 0;
      this.watchdog && waited < LATEST_ARRIVAL_MILLISECONDS && !this.hasArrived();
      waited++
    )
      Atomics.wait(pause, 0, 0, 1);
  }

  private hasArrived(): boolean {
    return this.pending || (this.holds > 0 && (this.watchdog?.watchdogHasPendingSigint() ?? false));
  }

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.thrown = true;
    this.stop(new Interrupted(signal === "SIGINT" ? "interrupted!" : "killed!"));
  };

  private startWatching(): void {
    this.watchdog ??= findWatchdog();
    for (const signal of ENDING_SIGNALS) process.on(signal, this.onSignal);
    if (!this.watchdog) process.on("SIGINT", this.onSignal);
    this.watchdog?.startSigintWatchdog();
    this.timer = setInterval(
      () => !this.isRelayed && !this.thrown && this.hasArrived() && this.onSignal("SIGINT"),
      POLL_MILLISECONDS,
    );
    this.timer.unref();
  }

  private stopWatching(): void {
    clearInterval(this.timer);
    if (this.watchdog?.stopSigintWatchdog()) this.pending = true;
    for (const signal of [...ENDING_SIGNALS, "SIGINT"]) process.off(signal, this.onSignal);
  }
}
