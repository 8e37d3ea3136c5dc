// Which process answers a request. Work in a process is synchronous, so transfers, which are long, are kept
// apart from the pages and the short commands.
import { HttpRefusal } from "./access.ts";

export type Errand = "transfer" | "command" | "page";

export interface WorkerProcess {
  /** Gives the path of the socket at which it answers. */
  readonly ready: Promise<string>;
  readonly ended: Promise<void>;
  /** It ends once its present piece of work has. */
  stop(): void;
}

export interface Assignment {
  readonly ready: Promise<string>;
  /** Gives the worker no further requests. */
  retire(): void;
  release(): void;
}

interface Member {
  readonly process: WorkerProcess;
  requests: number;
  transfers: number;
  isRetired: boolean;
  idleTimer?: NodeJS.Timeout;
}

const MOST_QUICK_WORKERS = 2;
/** One worker takes turns between this many, so that a slow client does not have it alone. */
const MOST_TRANSFERS_EACH = 8;
const MOST_QUICK_REQUESTS_EACH = 32;
const MOST_WAITING = 256;
const IDLE_MILLISECONDS = 60_000;
/** A transfer that lasts this long has a worker started for whoever may come next. */
const SPARE_MILLISECONDS = 300;

export class WorkerPool {
  private readonly members = new Set<Member>();
  private readonly waiting = new Set<{ errand: Errand; take(assignment: Assignment): void }>();
  /** It has the code for pages compiled, so no transfer gets it. */
  private forPages: Member | undefined;
  private isClosed = false;

  /** @param mostForTransfers How many workers may have transfers. */
  constructor(
    private readonly start: () => WorkerProcess,
    private readonly mostForTransfers: number,
  ) {}

  /** Starts the first worker. */
  async open(): Promise<void> {
    await this.add().process.ready;
  }

  /** Calls `take` once a worker has room. Gives a function that withdraws a request that is still waiting. */
  request(errand: Errand, take: (assignment: Assignment) => void): () => void {
    if (this.waiting.size >= MOST_WAITING) throw new HttpRefusal(503, "Service Unavailable");
    const entry = { errand, take };
    this.waiting.add(entry);
    this.assignWaiting();
    return () => this.waiting.delete(entry);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const { process } of this.members) process.stop();
    await Promise.all([...this.members].map(({ process }) => process.ended));
  }

  private get available(): Member[] {
    return [...this.members].filter((member) => !member.isRetired);
  }

  private assignWaiting(): void {
    for (const entry of this.isClosed ? [] : this.waiting) {
      const member =
        entry.errand === "transfer" ? this.chooseForTransfer() : this.chooseForQuick(entry.errand);
      if (!member) continue;
      this.waiting.delete(entry);
      entry.take(this.assign(member, entry.errand));
    }
  }

  private chooseForTransfer(): Member | undefined {
    const transferring = this.available.filter((member) => member.transfers > 0);
    if (transferring.length >= this.mostForTransfers) return leastBusy(transferring, MOST_TRANSFERS_EACH);
    const others = this.available.filter((member) => member.transfers === 0 && member !== this.forPages);
    const isFull = this.available.length >= this.mostForTransfers + MOST_QUICK_WORKERS;
    return leastBusy(others, isFull ? Number.POSITIVE_INFINITY : 1) ?? this.add();
  }

  private chooseForQuick(errand: Errand): Member | undefined {
    const free = this.available.filter((member) => member.transfers === 0);
    if (this.forPages?.requests === 0 && errand === "page") return this.forPages;
    // A short command is over long before another worker could have started.
    const mayAdd = free.length < (errand === "page" ? MOST_QUICK_WORKERS : 1);
    return leastBusy(free, 1) ?? (mayAdd ? this.add() : leastBusy(free, MOST_QUICK_REQUESTS_EACH));
  }

  private assign(member: Member, errand: Errand): Assignment {
    const transfers = errand === "transfer" ? 1 : 0;
    if (errand === "page") this.forPages ??= member;
    clearTimeout(member.idleTimer);
    member.requests++;
    member.transfers += transfers;
    const spare = transfers ? setTimeout(() => this.keepOneFree(), SPARE_MILLISECONDS) : undefined;
    return {
      ready: member.process.ready,
      retire: () => this.retire(member),
      release: () => {
        clearTimeout(spare);
        member.requests--;
        member.transfers -= transfers;
        if (member.requests === 0) this.rest(member);
        this.assignWaiting();
      },
    };
  }

  private keepOneFree(): void {
    if (!this.isClosed && this.available.every((member) => member.transfers > 0)) this.rest(this.add());
  }

  private rest(member: Member): void {
    const leave = () => member !== this.forPages && this.available.length > 1 && this.retire(member);
    if (member.isRetired) member.process.stop();
    else member.idleTimer = setTimeout(leave, IDLE_MILLISECONDS).unref();
  }

  private retire(member: Member): void {
    member.isRetired = true;
    if (this.forPages === member) this.forPages = undefined;
    if (member.requests === 0) member.process.stop();
  }

  private add(): Member {
    const member: Member = { process: this.start(), requests: 0, transfers: 0, isRetired: false };
    this.members.add(member);
    member.process.ready.catch(() => {});
    member.process.ended.then(() => {
      this.retire(member);
      this.members.delete(member);
    });
    return member;
  }
}

function leastBusy(members: readonly Member[], limit: number): Member | undefined {
  return members
    .filter(({ requests }) => requests < limit)
    .sort((left, right) => left.requests - right.requests)[0];
}
