// What was transplanted from what.
import { type Changeset, findChangesets, type Repository, toBytes, toText } from "amalgam-hg";

/** A line for each transplant: the new hash, a colon and the original's hash. */
const TRANSPLANTS_FILE = "transplant/transplants";

/** The extra that marks a transplant. It holds the original's hash as 20 bytes. */
export function originExtra(id: string): Record<string, string> {
  return { transplant_source: toText(Buffer.from(id, "hex")) };
}

export function sourceOf({ extra }: Changeset): string | undefined {
  return extra.transplant_source ? Buffer.from(toBytes(extra.transplant_source)).toString("hex") : undefined;
}

export class Transplants {
  /** By the original's hash. */
  private readonly copies = new Map<string, string[]>();
  private isChanged = false;

  constructor(private readonly repo: Repository) {
    const text = toText(repo.metadata.read(TRANSPLANTS_FILE) ?? new Uint8Array());
    for (const [, copy, original] of text.matchAll(/^([0-9a-f]{40}):([0-9a-f]{40})/gm))
      this.add(original, copy);
    this.isChanged = false;
  }

  add(original: string, copy: string): void {
    this.copies.set(original, [...(this.copies.get(original) ?? []), copy]);
    this.isChanged = true;
  }

  /** Whether the changeset, or a transplant of it, leads to `head`. */
  isApplied(id: string, head: Changeset): boolean {
    return [id, ...(this.copies.get(id) ?? [])].some((version) =>
      this.repo.find(version)?.isAncestorOf(head),
    );
  }

  /** The same for many changesets, in one walk through the history. */
  appliedAmong(ids: readonly string[], head: Changeset): Set<string> {
    const versionsOf = (id: string) => [id, ...(this.copies.get(id) ?? [])];
    const present = findChangesets(this.repo, ids.flatMap(versionsOf));
    const reached = new Set(this.repo.query`${present} and ancestors(${head})`.map(({ id }) => id));
    return new Set(ids.filter((id) => versionsOf(id).some((version) => reached.has(version))));
  }

  save(): void {
    if (!this.isChanged) return;
    const lines = [...this.copies].flatMap(([original, copies]) =>
      copies.map((copy) => `${copy}:${original}\n`),
    );
    this.repo.metadata.write(TRANSPLANTS_FILE, lines.join(""));
    this.isChanged = false;
  }
}
