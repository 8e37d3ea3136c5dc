import { type Changeset, type CheckoutRules, HgError, type Repository, toText } from "amalgam-hg";
import { NO_RULES, parseRules, type Rules, union } from "./rules.ts";

export const RULES_FILE = "sparse";
/** The files that are checked out against the rules, one on each line. */
export const BORROWED_FILE = "tempsparse";
export const REQUIREMENT = "exp-sparse";

function refusal(path: string): HgError {
  return new HgError("abort", `cannot add '${path}' - it is outside the sparse checkout`, {
    hint: "include file with `hg debugsparse --include <pattern>` or use `hg add -s <file>` to include file directory while adding",
  });
}

/** One working copy's rules, and what keeps its files in step with them. */
export class SparseCheckout {
  private readonly resolved = new Map<string, Rules>();
  private readonly warnings = new Set<string>();

  constructor(readonly repo: Repository) {}

  /** Undefined if the working copy was never sparse. */
  get text(): string | undefined {
    return this.read(RULES_FILE);
  }

  get borrowed(): string[] {
    return (this.read(BORROWED_FILE) ?? "").split("\n").filter(Boolean);
  }

  /** The working copy's own rules, together with those of its profiles as a changeset has them. */
  rulesAt(changeset: Changeset): Rules {
    const { text } = this;
    if (!text) return NO_RULES;
    const key = changeset.id + text;
    const rules = this.resolved.get(key) ?? this.withProfiles(parseRules(text, this.repo.ui), changeset);
    this.resolved.set(key, rules);
    return rules;
  }

  checkoutRulesAt(parent: Changeset): CheckoutRules[] {
    const { include, exclude } = this.rulesAt(parent);
    if (include.length + exclude.length === 0) return [];
    // Mercurial's own files, such as .hgignore, come with any choice.
    return [
      { include: include.length > 0 ? [...include, ".hg*"] : [], exclude, borrowed: this.borrowed, refusal },
    ];
  }

  borrow(paths: readonly string[]): void {
    this.repo.metadata.write(BORROWED_FILE, [...new Set([...this.borrowed, ...paths])].sort().join("\n"));
  }

  /** Follows the profiles that have changed since the working copy was on `from`, and gives back what was borrowed. */
  settle(from?: readonly Changeset[]): void {
    const { workingCopy, metadata, ui } = this.repo;
    if (workingCopy.secondParent) return;
    const hasNewRules = from !== undefined && this.differsSince(from);
    const { borrowed } = this;
    if (!hasNewRules && borrowed.length === 0) return;
    if (workingCopy.mergedFiles().some(({ resolved }) => !resolved)) return;
    const { modified, added, removed, deleted } = workingCopy.status();
    const changed = new Set([...modified, ...added, ...removed, ...deleted]);
    const givesBack = borrowed.length > 0 && changed.size === 0;
    if (givesBack) metadata.remove(BORROWED_FILE);
    else if (!hasNewRules) return;
    const { missing, surplus } = workingCopy.misfits();
    const staying = surplus.filter((path) => changed.has(path));
    if (staying.length > 0) this.borrow(staying);
    workingCopy.leaveOut(surplus.filter((path) => !changed.has(path)));
    workingCopy.bringIn(missing);
    if (givesBack)
      ui.status(`cleaned up ${borrowed.length} temporarily added file(s) from the sparse checkout\n`);
  }

  private differsSince(from: readonly Changeset[]): boolean {
    const now = this.rulesAt(this.repo.workingCopy.parent);
    if (now.profiles.length === 0) return false;
    return (
      from.length === 0 || from.some((parent) => JSON.stringify(this.rulesAt(parent)) !== JSON.stringify(now))
    );
  }

  private withProfiles(own: Rules, changeset: Changeset): Rules {
    const { ui, config } = this.repo;
    let rules = own;
    for (let index = 0; index < rules.profiles.length; index++) {
      const profile = rules.profiles[index];
      const file = changeset.file(profile);
      const warning = `warning: sparse profile '${profile}' not found in rev ${changeset.shortId} - ignoring it\n`;
      if (file) rules = union(rules, parseRules(toText(file.read()), ui));
      else if (
        changeset.rev >= 0 &&
        !this.warnings.has(warning) &&
        config.boolean("sparse", "missingwarning")
      ) {
        this.warnings.add(warning);
        ui.warn(warning);
      }
    }
    return rules;
  }

  private read(name: string): string | undefined {
    const contents = this.repo.metadata.read(name);
    return contents && toText(contents);
  }
}
