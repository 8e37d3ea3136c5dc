// Moves contents between this repository and another, on this machine or behind a server.
import { HgError, platform, type Remote, type Repository } from "amalgam-hg";
import { Arrival, hashOf, LocalStore, sizeOf, WrongContents } from "./local-store.ts";
import { checkedHash, distinct, isHash, type Largefile } from "./stand-ins.ts";

export function isStore({ root, capabilities }: Remote): boolean {
  return root !== undefined || capabilities.get("largefiles")?.split(",").includes("serve") === true;
}

/** Those of the files that the other repository does not have. */
export async function lackedBy(
  repo: Repository,
  remote: Remote,
  files: readonly Largefile[],
): Promise<Largefile[]> {
  if (files.length === 0) return [];
  if (!isStore(remote)) throw new HgError("abort", `${remote.url} does not appear to be a largefile store`);
  if (remote.root) {
    const theirs = new LocalStore(repo, remote.root);
    return files.filter(({ hash }) => !theirs.findOwn(hash));
  }
  const hashes = [...new Set(files.map(({ hash }) => hash))].filter(isHash);
  const calls = hashes.map((sha) => ({ sha }));
  const answers =
    calls.length === 1
      ? [await remote.call("statlfile", calls[0])]
      : await remote.callEach("statlfile", calls);
  const present = new Set(hashes.filter((_, index) => answers[index].trim() === "0"));
  return files.filter(({ hash }) => !present.has(hash));
}

export function missingFrom(store: LocalStore, files: readonly Largefile[]): Largefile[] {
  return files.filter(({ hash }) => !store.find(hash));
}

function warnOfMissing({ ui }: Repository, { path, hash }: Largefile, url: string): void {
  ui.warn(`${path}: largefile ${hash} not available from ${url}\n`);
}

function warnOfCorruption({ ui }: Repository, { path, hash }: Largefile, error: unknown): void {
  if (!(error instanceof WrongContents)) throw error;
  ui.warn(`${path}: data corruption (expected ${hash}, got ${error.actual})\n`);
}

/** Like `download`, from a repository on this machine. */
export function copyFrom(repo: Repository, root: string, files: readonly Largefile[]): void {
  const [store, theirs] = [new LocalStore(repo), new LocalStore(repo, root)];
  for (const file of files) {
    if (store.findOwn(file.hash)) continue;
    const source = theirs.findOwn(file.hash);
    if (!source) warnOfMissing(repo, file, `file://${root}`);
    else {
      repo.ui.note(`getting ${file.path}:${file.hash}\n`);
      try {
        store.add(file.hash, platform.files.readPieces(source));
        store.share(file.hash);
      } catch (error) {
        warnOfCorruption(repo, file, error);
      }
    }
  }
}

/** What the other side lacks, or sends damaged, gets a warning and is left out. */
export async function download(repo: Repository, remote: Remote, files: readonly Largefile[]): Promise<void> {
  if (remote.root) return copyFrom(repo, remote.root, files);
  const store = new LocalStore(repo);
  const lacked = new Set(await lackedBy(repo, remote, files));
  const progress = repo.ui.progress("getting largefiles", { unit: "files", total: files.length });
  try {
    for (const file of files) {
      progress.increment();
      if (lacked.has(file)) warnOfMissing(repo, file, remote.url);
      if (lacked.has(file) || store.findOwn(file.hash)) continue;
      repo.ui.note(`getting ${file.path}:${file.hash}\n`);
      const arrival = new Arrival(store.pathOf(checkedHash(file)), file.hash);
      try {
        await remote.download("getlfile", { sha: file.hash }, arrival.add);
        arrival.keep();
        store.share(file.hash);
      } catch (error) {
        warnOfCorruption(repo, file, error);
      } finally {
        arrival.close();
      }
    }
  } finally {
    progress.done();
  }
}

export async function send(repo: Repository, remote: Remote, hash: string, source: string): Promise<void> {
  const read = () => platform.files.readPieces(source);
  const failure = (reason = "") =>
    new HgError("abort", `remotestore: could not put ${source} to remote store ${remote.url}${reason}`);
  if (!remote.root) {
    if ((await remote.upload("putlfile", { sha: hash }, { length: sizeOf(source), read })) !== 0)
      throw failure();
    return;
  }
  try {
    new LocalStore(repo, remote.root).add(hash, read());
  } catch (error) {
    throw error instanceof WrongContents ? failure(`: ${error.message}`) : error;
  }
}

/** Stores the working file, if it is this version. */
function recoverFromWorkingCopy(
  repo: Repository,
  store: LocalStore,
  { path, hash }: Largefile,
): string | undefined {
  const { files, paths } = platform;
  const working = paths.join(repo.root, path);
  if (!repo.workingCopy.canHold(path) || files.info(working)?.kind !== "file") return undefined;
  if (hashOf(files.readPieces(working)) !== hash) return undefined;
  store.add(hash, files.readPieces(working));
  return store.pathOf(hash);
}

/** Throws unless the other repository has all of them afterwards. */
export async function upload(repo: Repository, remote: Remote, files: readonly Largefile[]): Promise<void> {
  const store = new LocalStore(repo);
  const lacked = await lackedBy(repo, remote, distinct(files));
  const sources = lacked.map((file) => {
    const source = store.find(checkedHash(file)) ?? recoverFromWorkingCopy(repo, store, file);
    if (source) return source;
    throw new HgError("abort", `largefile ${file.hash} missing from store (needs to be uploaded)`, {
      hint: `it is a version of ${file.path}; 'hg lfpull' can fetch it from where it is`,
    });
  });
  const progress = repo.ui.progress("uploading largefiles", { unit: "files", total: lacked.length });
  try {
    for (const [index, { hash }] of lacked.entries()) {
      progress.increment();
      await send(repo, remote, hash, sources[index]).catch((error) => {
        store.setAsideDamaged(hash);
        throw error;
      });
    }
  } finally {
    progress.done();
  }
}
