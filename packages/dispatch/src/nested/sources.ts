// Where nested repositories come from, and what is known to have been sent there.
import { createHash } from "node:crypto";
import { toBytes } from "@amalgam/base/bytes";
import { normalize, resolve } from "@amalgam/base/platform/paths";
import { formatUrl, hasScheme, hidePassword, isLocal, localPath, parseUrl } from "@amalgam/config/url";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";

export function isAbsoluteSource(source: string): boolean {
  return hasScheme(source) || /^[/\\]/.test(source);
}

export function joinSource(outer: string, source: string): string {
  const url = parseUrl(outer);
  const path = normalize(url.path === "" ? source : `${url.path}/${source}`).replace(/(?<=.)\/$/, "");
  return formatUrl({ ...url, path, fragment: undefined });
}

export function withoutPassword(location: string): string {
  return formatUrl({ ...parseUrl(location), password: undefined });
}

function sha1(contents: Uint8Array): string {
  return createHash("sha1").update(contents).digest("hex");
}

/** Mercurial's record of the store as a location last saw it: `# LOCATION`, then `FILE = SHA-1` for three files. */
function storeRecord({ metadata, sharedMetadata, ui }: RepositoryStorage, location: string) {
  const known = isLocal(location) ? resolve(ui.cwd, localPath(location)) : location;
  const lines = ["bookmarks", "store/phaseroots", "store/00changelog.i"].map((name) => {
    const folder = name === "bookmarks" ? metadata : sharedMetadata;
    return `${name} = ${sha1(folder.exists(name) ? folder.read(name) : new Uint8Array())}\n`;
  });
  return {
    file: `cache/storehash/${sha1(toBytes(known)).slice(0, 12)}`,
    text: `# ${hidePassword(known)}\n${lines.join("")}`,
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
