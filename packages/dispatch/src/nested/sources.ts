// Where nested repositories come from, and what is known to have been sent there.
import { createHash } from "node:crypto";
import { toBytes } from "@amalgam/base/bytes";
import { normalize } from "@amalgam/base/platform/paths";
import { formatUrl, hasScheme, parseUrl } from "@amalgam/config/url";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";

export function isAbsoluteSource(source: string): boolean {
  return hasScheme(source) || /^[/\\]/.test(source);
}

export function joinSource(outer: string, source: string): string {
  const url = parseUrl(outer);
  const path = normalize(url.path === "" ? source : `${url.path}/${source}`).replace(/(?<=.)\/$/, "");
  return formatUrl({ ...url, path, fragment: undefined });
}

function sha1(contents: Uint8Array): string {
  return createHash("sha1").update(contents).digest("hex");
}

/** Mercurial's record of the store as a location last saw it: `# LOCATION`, then `FILE = SHA-1` for three files. */
function storeRecord({ metadata, sharedMetadata }: RepositoryStorage, location: string) {
  const url = parseUrl(location);
  const known = formatUrl({ ...url, password: undefined });
  const lines = ["bookmarks", "store/phaseroots", "store/00changelog.i"].map((name) => {
    const folder = name === "bookmarks" ? metadata : sharedMetadata;
    return `${name} = ${sha1(folder.exists(name) ? folder.read(name) : new Uint8Array())}\n`;
  });
  return {
    file: `cache/storehash/${sha1(toBytes(known)).slice(0, 12)}`,
    text: `# ${known}\n${lines.join("")}`,
  };
}

export function isUnchangedSinceSent(repo: RepositoryStorage, location: string): boolean {
  const { file, text } = storeRecord(repo, location);
  return repo.metadata.readTextIfExists(file) === text;
}

export function noteAsSent(repo: RepositoryStorage, location: string): void {
  const { file, text } = storeRecord(repo, location);
  repo.metadata.makeDirectory("cache/storehash");
  repo.metadata.write(file, text);
}
