// Where blobs go to and come from: `lfs.url`, or else the HTTP server that has the changesets.
import { HgError, platform, type Repository } from "amalgam-hg";
import { BlobFolder } from "./blob-folder.ts";
import { LocalStore } from "./local-store.ts";
import { type Blob, distinct } from "./pointer.ts";

/** How the downloading process is told where to fetch from, and what. A URL may hold a password. */
export const URL_VARIABLE = "HG_LFS_URL";
export const BLOBS_VARIABLE = "HG_LFS_BLOBS";
const BLOBS_PER_PROCESS = 1000;

export function checkConfiguredUrl({ config }: Repository): void {
  const scheme = /^([\w+.-]+):/.exec(config.string("lfs", "url") ?? "")?.[1];
  if (scheme && !["http", "https", "file", "null"].includes(scheme)) {
    throw new HgError("abort", `lfs: unknown url scheme: ${scheme}`);
  }
}

/** @param peer The other repository of the operation under way. */
function endpointOf({ config }: Repository, peer: string | undefined): string {
  const configured = config.string("lfs", "url");
  if (configured?.includes(":")) return configured;
  const server = [peer, config.string("paths", "default")].find((url) => url && /^https?:/.test(url));
  if (!server) throw new HgError("abort", "lfs.url needs to be configured");
  return `${server.replace(/#.*/, "").replace(/\/+$/, "")}/.git/info/lfs`;
}

function folderAt({ ui }: Repository, url: string): BlobFolder {
  return new BlobFolder(
    platform.paths.resolve(ui.cwd, decodeURIComponent(url.replace(/^file:(\/\/(localhost)?(?=\/))?/, ""))),
  );
}

export async function transferOverHttp(
  repo: Repository,
  url: string,
  operation: "download" | "upload",
  blobs: readonly Blob[],
): Promise<void> {
  const { BatchClient } = await import("./batch-client.ts");
  await repo.withHttpClient((http) =>
    new BatchClient(repo, http, url, new LocalStore(repo)).transfer(operation, blobs),
  );
}

export async function upload(repo: Repository, blobs: readonly Blob[], peer?: string): Promise<void> {
  if (blobs.length === 0) return;
  const url = endpointOf(repo, peer);
  if (url.startsWith("http")) return transferOverHttp(repo, url, "upload", blobs);
  if (url.startsWith("null:")) return;
  const [store, remote] = [new LocalStore(repo), folderAt(repo, url)];
  for (const { oid } of blobs) {
    if (store.holderOf(oid) || !remote.has(oid)) remote.write(oid, store.checkedHolderOf(oid).pieces(oid));
  }
}

/** Reading a file cannot wait for the network, so another process of ours fetches while this one blocks. */
function downloadInAnotherProcess(
  { ui, root, commandLine }: Repository,
  url: string,
  blobs: readonly Blob[],
): void {
  const settings = commandLine.flatMap((word, index) =>
    commandLine[index - 1] === "--config"
      ? [`--config=${word}`]
      : /^--(config=|insecure$)/.test(word)
        ? [word]
        : [],
  );
  const words = [
    "debuglfsdownload",
    "-R",
    root,
    "--config=extensions.lfs=",
    ...settings,
    ...(ui.verbose ? ["--verbose"] : []),
  ];
  const command = `${platform.shell.quote(ui.env.HG ?? "")} ${words.map(platform.shell.quote).join(" ")}`;
  for (let start = 0; start < blobs.length; start += BLOBS_PER_PROCESS) {
    const listed = blobs.slice(start, start + BLOBS_PER_PROCESS).map(({ oid, size }) => `${oid}:${size}`);
    if (ui.shell(command, { env: { [URL_VARIABLE]: url, [BLOBS_VARIABLE]: listed.join(" ") } }) !== 0) {
      throw new HgError("storage", "could not download large files");
    }
  }
}

/** Fetches those of the blobs that are not on this machine. */
export function download(repo: Repository, blobs: readonly Blob[], peer?: string): void {
  const store = new LocalStore(repo);
  const missing = distinct(blobs).filter(({ oid }) => !store.holderOf(oid));
  if (missing.length === 0) return;
  const url = endpointOf(repo, peer);
  if (url.startsWith("http")) {
    downloadInAnotherProcess(repo, url, missing);
    return;
  }
  const remote = url.startsWith("file:") ? folderAt(repo, url) : undefined;
  for (const { oid } of missing) {
    if (!remote?.has(oid)) throw new HgError("storage", `lfs object ${oid} is not at ${url}`);
    store.add(oid, remote.pieces(oid));
  }
}
