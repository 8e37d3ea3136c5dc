// A second thread hashes texts before `verify` comes to them: the manifests that end delta chains, and then filelogs
// from the last one backwards. It reports nothing. What it has not marked as sound, the main thread reads itself.
import { LargeBuffers } from "@amalgam/base/large-buffers";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { Config } from "@amalgam/config/config";
import type { Filelog } from "../filelog.ts";
import { readLayout } from "../layout/requirements.ts";
import { Store } from "../store.ts";
import { deltaBases } from "./history.ts";

export interface SharedWork {
  /** The repository's `.hg` folder. */
  readonly metadata: string;
  readonly paths: readonly string[];
  /** 1 for each manifest that matches its hash. */
  readonly manifests: Uint8Array;
  /** 1 for each filelog whose texts are all sound and plain. One more slot is the main thread's position. */
  readonly filelogs: Int32Array;
}

/** The main thread's side. */
export class ChecksAhead {
  readonly work: SharedWork;
  private readonly positions: ReadonlyMap<string, number>;

  constructor(store: Store) {
    const paths = unlessUnreadable(() => store.files.filelogPaths()) ?? [];
    this.positions = new Map(paths.map((path, position) => [path, position]));
    this.work = {
      metadata: store.places.plain.path,
      paths,
      manifests: new Uint8Array(new SharedArrayBuffer(store.manifests.revlog.length)),
      filelogs: new Int32Array(new SharedArrayBuffer(4 * (paths.length + 1))),
    };
  }

  hasSoundManifest(rev: number): boolean {
    return Atomics.load(this.work.manifests, rev) === 1;
  }

  /** True only if none of the file's revisions is a copy, either. */
  hasSoundTexts(path: string): boolean {
    const { filelogs, paths } = this.work;
    const position = this.positions.get(path);
    if (position === undefined) return false;
    Atomics.store(filelogs, paths.length, position);
    return Atomics.load(filelogs, position) === 1;
  }
}

function hasSoundPlainTexts(filelog: Filelog): boolean {
  for (let rev = 0; rev < filelog.length; rev++) {
    const isSound = filelog.flags(rev) === 0 && filelog.checkHash(rev) === filelog.rawLength(rev);
    if (!isSound || filelog.mayBeCopy(rev)) return false;
  }
  return true;
}

function checkManifests({ manifests: { revlog } }: Store, sound: Uint8Array): void {
  const buffers = new LargeBuffers();
  for (const [rev, isBase] of deltaBases(revlog).entries()) {
    const length = isBase ? undefined : unlessUnreadable(() => revlog.checkHash(rev));
    if (length === undefined) continue;
    Atomics.store(sound, rev, 1);
    buffers.release(length);
  }
}

function checkFilelogs(store: Store, { paths, filelogs }: SharedWork): void {
  for (let position = paths.length - 1; position > Atomics.load(filelogs, paths.length); position--) {
    const isSound = unlessUnreadable(() => store.visitFilelog(paths[position], hasSoundPlainTexts));
    if (isSound) Atomics.store(filelogs, position, 1);
  }
}

/** The second thread's side. Each part has a store of its own, so that the manifests' memory is freed. */
export function checkAhead(work: SharedWork): void {
  const withStore = (check: (store: Store) => void) => {
    const store = new Store(readLayout(work.metadata), { config: new Config(), ui: { env: {}, warn() {} } });
    check(store);
    store.close();
  };
  withStore((store) => checkManifests(store, work.manifests));
  withStore((store) => checkFilelogs(store, work));
}
