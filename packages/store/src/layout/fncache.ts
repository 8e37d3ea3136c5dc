import { HgError } from "@amalgam/base/errors";
import type { Directory } from "@amalgam/base/platform/directory";
import { decodeFolders, encodeFolders } from "./path-encoding.ts";

const FILE = "fncache";

/** What the list needs of a transaction. */
interface Backups {
  backup(name: string, location: "store"): void;
}

function format(names: Iterable<string>): string {
  return encodeFolders(Array.from(names, (name) => `${name}\n`).join(""));
}

function damaged(line: number): HgError {
  return new HgError("abort", `invalid entry in fncache, line ${line}`, {
    hint: "use 'hg debugrebuildfncache' to rebuild the fncache",
  });
}

/** The list of the store's file revlogs, a name on each line. Hashed file names cannot be decoded. */
export class Fncache {
  private readonly added = new Set<string>();
  private readonly removed = new Set<string>();

  constructor(private readonly directory: Directory) {}

  /** The names with unsaved changes applied. @param onDamage Hears of bad lines, which otherwise throw. */
  names(onDamage?: (message: string) => void): Set<string> {
    const names = this.stored(onDamage);
    for (const name of this.removed) names.delete(name);
    for (const name of this.added) names.add(name);
    return names;
  }

  add(name: string): void {
    this.removed.delete(name);
    this.added.add(name);
  }

  remove(name: string): void {
    this.added.delete(name);
    this.removed.add(name);
  }

  save(transaction: Backups): void {
    if (this.removed.size > 0) {
      this.replace(this.names(), transaction);
    } else if (this.added.size > 0) {
      const stored = this.stored();
      const missing = [...this.added].filter((name) => !stored.has(name));
      if (missing.length > 0) {
        transaction.backup(FILE, "store");
        this.directory.append(FILE, format(missing));
      }
      this.discardChanges();
    }
  }

  /** Lists files at once. For a recovery, which has no transaction and must get past any damage. */
  include(names: readonly string[]): void {
    if (names.length === 0) return;
    const stored = this.stored(() => {});
    const missing = names.filter((name) => !stored.has(name));
    if (missing.length > 0) this.directory.write(FILE, format([...stored, ...missing]));
  }

  replace(names: Iterable<string>, transaction: Backups): void {
    transaction.backup(FILE, "store");
    this.directory.write(FILE, format(names));
    this.discardChanges();
  }

  discardChanges(): void {
    this.added.clear();
    this.removed.clear();
  }

  private stored(onDamage?: (message: string) => void): Set<string> {
    const lines = decodeFolders(this.directory.readTextIfExists(FILE) ?? "").split("\n");
    if (lines.pop() !== "") {
      const message = "fncache does not ends with a newline";
      if (!onDamage) throw new HgError("abort", message, { hint: damaged(0).hint });
      onDamage(message);
    }
    const names = new Set(lines);
    if (names.delete("")) {
      const error = damaged(lines.indexOf("") + 1);
      if (!onDamage) throw error;
      onDamage(error.message);
    }
    return names;
  }
}
