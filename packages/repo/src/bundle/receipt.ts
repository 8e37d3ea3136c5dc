import { HgError } from "@amalgam/base/errors";
import { shortId } from "@amalgam/base/node-id";
import { hidePassword } from "@amalgam/config/url";
import { revsObsoletedBy } from "../evolution/relations.ts";
import { DRAFT, PUBLIC, SECRET } from "../storage/phase.ts";
import { runInScope, type Scope } from "../storage/scope.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import { beginTransaction } from "../transaction/begin.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

export interface Origin {
  /** Why the data arrives, as hooks are told: `pull`, `push`, `serve`, `unbundle` or `strip`. */
  readonly source: string;
  readonly url: string;
  /** The transaction's name. The source and the URL, by default. */
  readonly name?: string;
  /** Takes both of the repository's locks along with the transaction. */
  readonly takesLocks?: boolean;
  /** The data comes straight from a store on this machine. */
  readonly isTrusted?: boolean;
  /** The changesets are made here from another kind of repository's, so no changegroup is counted. */
  readonly isConverted?: boolean;
  /** Asks the user before the transaction closes. */
  readonly confirm?: boolean;
}

/** What one operation receives from elsewhere. Its transaction begins only when something is to change. */
export class Receipt {
  /** For the transaction's hooks. */
  readonly hookArguments: Record<string, string>;
  readonly counts = { changesets: 0, fileRevisions: 0, files: 0, heads: 0 };
  /** The received changesets that the repository had already. */
  readonly duplicates = new Set<number>();
  /** The hooks to run once the transaction has closed and the locks are free. */
  readonly announcements: (() => void)[] = [];
  hasChangegroup = false;
  private opened: RepositoryTransaction | undefined;
  private readonly scopes: Scope[] = [];

  constructor(
    readonly repo: WorkingRepository,
    readonly origin: Origin,
  ) {
    this.hookArguments = { source: origin.source, url: origin.url };
  }

  /** 0 if no changegroup came. Otherwise the change in the number of heads, moved one away from 0. */
  get result(): number {
    const { heads } = this.counts;
    return this.hasChangegroup ? heads + (heads < 0 ? -1 : 1) : 0;
  }

  transaction(): RepositoryTransaction {
    if (this.opened) return this.opened;
    const { repo, origin } = this;
    if (origin.takesLocks) {
      this.scopes.push(repo.locks.acquire("workingCopy"));
      this.scopes.push(repo.locks.acquire("store"));
    }
    const { transaction, close, abort } = beginTransaction(
      repo,
      origin.name ?? `${origin.source}\n${hidePassword(origin.url)}`,
    );
    this.scopes.push({ succeeded: close, failed: abort });
    Object.assign(transaction.hookArguments, { ...this.hookArguments, ...transaction.hookArguments });
    if (origin.confirm) transaction.on("validate", "confirm-received", () => this.confirm(transaction));
    const { received } = transaction.afterwards;
    transaction.afterwards.received = () => {
      received?.();
      for (const announce of this.announcements) repo.locks.afterRelease(announce);
      this.reportCounts("added");
    };
    if (/^(pull|unbundle)/.test(transaction.name)) {
      transaction.afterwards.summary = () => this.reportChangesets(transaction, "published");
    }
    this.opened = transaction;
    return transaction;
  }

  /** Runs a body, which may be asynchronous, and then closes or aborts whatever it began. */
  run<Result>(body: () => Result): Result {
    const end = (succeeded: boolean) => {
      const scope = this.scopes.pop();
      const rest = { succeeded: () => end(succeeded), failed: () => end(false) };
      if (scope) runInScope(rest, () => (succeeded ? scope.succeeded() : scope.failed()));
    };
    return runInScope({ succeeded: () => end(true), failed: () => end(false) }, body);
  }

  private reportCounts(verb: "added" | "adding"): void {
    const { changesets, fileRevisions, files, heads } = this.counts;
    if (changesets + fileRevisions + files === 0 || this.origin.isConverted) return;
    const change = heads === 0 ? "" : ` (${heads > 0 ? "+" : ""}${heads} heads)`;
    this.repo.ui.status(
      `${verb} ${changesets} changesets with ${fileRevisions} changes to ${files} files${change}\n`,
    );
  }

  private reportChangesets(
    { originalLength, originalPhases }: RepositoryTransaction,
    published: string,
  ): void {
    const { ui, changelog, phases, visibility, obsolescence } = this.repo;
    const added = Array.from(
      { length: changelog.length - originalLength },
      (_, index) => originalLength + index,
    );
    const { hidden } = visibility;
    const visible = added.filter((rev) => !hidden.has(rev));
    if (visible.length > 0) {
      const range = [...new Set([visible[0], visible[visible.length - 1]])].map((rev) =>
        shortId(changelog.id(rev)),
      );
      const counts = Object.entries({ drafts: DRAFT, secrets: SECRET })
        .map(([name, phase]) => `${visible.filter((rev) => phases.of(rev) === phase).length} ${name}`)
        .filter((count) => !count.startsWith("0"));
      ui.status(`new changesets ${range.join(":")}${counts.length > 0 ? ` (${counts.join(", ")})` : ""}\n`);
    }
    const extinct = [...added, ...this.duplicates].filter(
      (rev) => hidden.has(rev) && obsolescence.obsolete.has(rev),
    );
    if (added.length > 0 && extinct.length > 0)
      ui.status(`(${extinct.length} other changesets obsolete on arrival)\n`);
    const count = [...originalPhases].filter(
      ([rev, phase]) => phase !== PUBLIC && phases.of(rev) === PUBLIC,
    ).length;
    if (count > 0) ui.status(`${count} local changesets ${published}\n`);
  }

  private confirm(transaction: RepositoryTransaction): void {
    const { ui } = this.repo;
    this.reportCounts("adding");
    if (transaction.newMarkers.length > 0)
      ui.status(`${transaction.newMarkers.length} new obsolescence markers\n`);
    const obsoleted = revsObsoletedBy(this.repo, transaction.newMarkers, transaction.originalLength).length;
    if (obsoleted > 0) ui.status(`obsoleting ${obsoleted} changesets\n`);
    this.reportChangesets(transaction, "will be published");
    if (ui.choose("accept incoming changes (yn)?", ["y", "n"], "y") === "n")
      throw new HgError("abort", "user aborted");
  }
}
