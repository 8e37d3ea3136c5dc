// One JSON file in the store for each conflict, named by its key. docs/daily-work.md describes the format.
import { HgError, type Repository, toText } from "amalgam-hg";

export const FOLDER = "rerere";
const VERSION = 1;

export interface Resolution {
  readonly path: string;
  /** When it was recorded, in seconds. */
  readonly time: number;
  /** The file with its conflicts, if it has lines. */
  readonly before: Uint8Array | undefined;
  /** Undefined for a removal. */
  readonly after: Uint8Array | undefined;
}

/** Its record must not be replaced. */
export class LaterFormat extends HgError {}

const encoded = (bytes: Uint8Array | undefined) => (bytes ? Buffer.from(bytes).toString("base64") : null);
const decoded = (text: string | null) => (text === null ? undefined : Buffer.from(text, "base64"));

export function storedKeys(repo: Repository): string[] {
  return repo.storage.files.list(FOLDER).filter((name) => /^[0-9a-f]{40}$/.test(name));
}

function parsed(contents: Uint8Array) {
  try {
    return JSON.parse(toText(contents)) ?? {};
  } catch {
    return {};
  }
}

/** Throws if the record cannot be read. */
export function readResolution(repo: Repository, key: string): Resolution | undefined {
  const contents = repo.storage.files.read(`${FOLDER}/${key}`);
  if (!contents) return undefined;
  const { version, path, time, before, after } = parsed(contents);
  const subject = `recorded resolution ${key.slice(0, 12)}`;
  if (version > VERSION) throw new LaterFormat("abort", `${subject} was written by a later release`);
  const hasContents = [before, after].every((text) => text === null || typeof text === "string");
  if (version !== VERSION || typeof path !== "string" || typeof time !== "number" || !hasContents)
    throw new HgError("abort", `${subject} is damaged`);
  return { path, time, before: decoded(before), after: decoded(after) };
}

/** The same, with a warning in the place of an error. */
export function usableResolution(repo: Repository, key: string): Resolution | undefined {
  try {
    return readResolution(repo, key);
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    repo.ui.warn(`warning: ${error.message}\n`);
    return undefined;
  }
}

export function writeResolution(
  repo: Repository,
  key: string,
  { path, time, before, after }: Resolution,
): void {
  const fields = { version: VERSION, path, time, before: encoded(before), after: encoded(after) };
  repo.storage.files.write(`${FOLDER}/${key}`, `${JSON.stringify(fields)}\n`);
}

export function removeResolution(repo: Repository, key: string): void {
  repo.storage.files.remove(`${FOLDER}/${key}`);
}
