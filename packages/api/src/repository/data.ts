// Extensions' files and notes, and their part in transactions.
import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { refusePromise } from "@amalgam/core/host/blame";
import { ChangesetNotes } from "@amalgam/repo/evolution/notes";
import type { RepositoryTransaction } from "@amalgam/repo/storage/transaction";
import type { Notes, NotesOptions, StoredData } from "../interfaces/data.ts";
import type { MetadataFiles } from "../interfaces/repository.ts";
import { publicMetadata } from "../values/metadata.ts";
import type { RepositoryContext } from "./context.ts";

type Place = "file" | "store";

export class ExtensionData implements StoredData {
  readonly file: MetadataFiles;
  readonly store: MetadataFiles;
  private loadedNotes: ChangesetNotes | undefined;
  private readonly originals = new WeakMap<RepositoryTransaction, Map<string, Uint8Array | undefined>>();

  constructor(private readonly context: RepositoryContext) {
    const { repo } = context;
    const isOpen = () => repo.currentTransaction !== undefined;
    this.file = publicMetadata(repo.metadata, {
      isOpen,
      beforeChange: (name) => this.beforeFileChange("file", name),
    });
    this.store = publicMetadata(repo.storeDirectory, {
      isOpen,
      beforeChange: (name) => this.beforeFileChange("store", name),
    });
  }

  notesOf<Value>(kind: string, { combine }: NotesOptions<Value> = {}): Notes<Value> {
    if (typeof kind !== "string" || kind === "") throw new TypeError("notes need the name of their kind");
    const joined = (values: readonly unknown[]) =>
      combine
        ? refusePromise(combine(values as Value[]), "combine()")
        : values.find((value) => value !== undefined);
    return {
      get: ({ id }) => this.notes.get(kind, id, joined) as Value | undefined,
      set: ({ id }, value) => {
        const json = JSON.stringify(refusePromise(value, "the note's source"));
        if (json === undefined || json === "null") throw new TypeError("a note must be JSON, and not null");
        this.write(`note:${id}:${kind}`, toBytes(json));
      },
      delete: ({ id }) => {
        if (this.notes.get(kind, id, joined) !== undefined) this.write(`note:${id}:${kind}`, toBytes("null"));
      },
    };
  }

  read(key: string): Uint8Array | undefined {
    const { place, id, name } = parseKey(key);
    if (place) return this[place].read(name);
    const value = this.notes.own(name, id);
    return value === undefined ? undefined : toBytes(JSON.stringify(value));
  }

  write(key: string, contents: Uint8Array | undefined): void {
    const { repo } = this.context;
    const { place, id, name } = parseKey(key);
    if (place && contents) this[place].write(name, contents);
    else if (place) this[place].remove(name);
    else {
      const change = (transaction: RepositoryTransaction) => {
        this.beforeChange(transaction, key);
        this.notes.setOwn(transaction, name, id, contents && JSON.parse(toText(contents)));
      };
      // A server's transaction has only the store's lock, and taking the other after it could deadlock.
      if (repo.currentTransaction) change(repo.currentTransaction);
      else repo.withLocks(() => repo.transaction("notes", change));
    }
  }

  private get notes(): ChangesetNotes {
    this.loadedNotes ??= new ChangesetNotes(this.context.repo);
    return this.loadedNotes;
  }

  private beforeFileChange(place: Place, name: string): void {
    const { repo } = this.context;
    if (repo.hooks.tags.isUsed()) {
      repo.tags.invalidate();
      repo.visibility.invalidate();
    }
    const transaction = repo.currentTransaction;
    const path = place === "store" ? `store/${name}` : name;
    if (!transaction || this.context.lastingFiles().some((lasting) => `${path}/`.startsWith(`${lasting}/`)))
      return;
    if (name.includes("\n"))
      throw new HgError("input", "a file's name cannot have a line break in a transaction");
    this.beforeChange(transaction, `${place}:${name}`);
    // A journal gives the store's names in the encoding of revlogs, which these files do not have.
    if (place === "store" && repo.store.places.store.encode(name) === name) transaction.backup(name, "store");
    else if (place === "file" || !repo.isShare)
      transaction.backup(repo.storeDirectory.path === repo.metadata.path ? name : path, "plain");
    else
      repo.ui.warn(`warning: a share cannot roll back '${path}': use lowercase letters, digits and dashes\n`);
  }

  private beforeChange(transaction: RepositoryTransaction, key: string): void {
    const { dataChanged } = this.context.repo.hooks;
    if (!dataChanged.isUsed()) return;
    const originals = this.originals.get(transaction) ?? new Map<string, Uint8Array | undefined>();
    this.originals.set(transaction, originals);
    if (!originals.has(key)) originals.set(key, this.read(key));
    transaction.on("close", "extension data", () =>
      dataChanged.call(
        Array.from(originals, ([each, before]) => ({ key: each, before, after: this.read(each) })),
      ),
    );
  }
}

function parseKey(key: string): { readonly place?: Place; readonly id: string; readonly name: string } {
  const [, place, id = "", name] = /^(?:(file|store)|note:([0-9a-f]{40})):(.+)$/s.exec(key) ?? [];
  if (!name) throw new TypeError(`'${key}' names no file and no note`);
  return { place: place as Place | undefined, id, name };
}
