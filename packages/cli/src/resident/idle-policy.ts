// When an idle worker leaves.

import { collectGarbage } from "@amalgam/base/large-buffers";
import { statIfExists } from "@amalgam/base/platform/files";
import type { Retained } from "@amalgam/base/retained";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import type { Config } from "@amalgam/config/config";

/** What the oldest workers may hold while idle, in megabytes. A second serves the commands that hooks run. */
const MEMORY_SHARES = [280, 120];
const DEFAULT_TIMEOUT_SECONDS = 3600;
const SECONDS_BEFORE_TRIMMING = 3;
const SECONDS_BEFORE_FORGOTTEN = 60;
/** A client sends its offer at once, so one that has only claimed the line by now has died. */
const LONGEST_CLAIM_SECONDS = 5;

export class IdlePolicy {
  private timeout = DEFAULT_TIMEOUT_SECONDS;
  private since = performance.now();
  private unclaimedAt = this.since;
  private isTrimmed = false;

  constructor(
    private readonly folder: string,
    private readonly retained: Retained,
    /** Its place among the workers, from 0. */
    private readonly rank: () => number,
  ) {}

  /** The last command's settings hold. */
  configure(config: Config): void {
    this.timeout =
      unlessUnreadable(() => config.integer("cmdserver", "idletimeout")) ?? DEFAULT_TIMEOUT_SECONDS;
  }

  begin(): void {
    this.since = performance.now();
    this.unclaimedAt = this.since;
    this.isTrimmed = false;
  }

  /** Whether its own clients seem to have finished with it. */
  get isForgotten(): boolean {
    return performance.now() - this.since > 1000 * SECONDS_BEFORE_FORGOTTEN;
  }

  mayStay(isClaimed: boolean): boolean {
    const now = performance.now();
    if (!statIfExists(this.folder)) return false;
    if (isClaimed) return now - this.unclaimedAt < 1000 * LONGEST_CLAIM_SECONDS;
    this.unclaimedAt = now;
    const seconds = (now - this.since) / 1000;
    if (seconds >= this.timeout) return false;
    if (seconds < SECONDS_BEFORE_TRIMMING || this.isTrimmed) return true;
    this.isTrimmed = true;
    return this.trim();
  }

  /** Tells whether the worker is then within its share. */
  private trim(): boolean {
    const share = MEMORY_SHARES[this.rank()];
    if (share === undefined) return false;
    const fits = () => process.memoryUsage.rss() <= share * 1e6;
    if (!fits()) collectGarbage();
    if (fits()) return true;
    this.retained.clear();
    collectGarbage();
    return fits();
  }
}
