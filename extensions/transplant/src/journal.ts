// The files of an interrupted transplant. Mercurial reads and writes the first two as well.
import { HgError, type Invocation, type Repository, toText } from "amalgam-hg";
import { type Description, formatDescription, parseDescription } from "./description.ts";

/** The changeset whose patch failed: its description, with its hash and the parents that it is to get. */
export const JOURNAL_FILE = "transplant/journal";
/** The hashes that are still to do, one on a line. After a line `# Merges`, those to merge at. */
const SERIES_FILE = "transplant/series";
/** `Notes` as JSON, with `version` 1. They count only while `id` and `parent` are the journal's. */
const NOTES_FILE = "transplant/notes";

export interface Journal extends Description {
  readonly id: string;
  readonly parent: string;
  readonly isMerge: boolean;
}

export interface Series {
  readonly ids: readonly string[];
  readonly merges: readonly string[];
}

export interface Notes {
  /** The location that the series comes from, unless that is this repository. */
  readonly source?: string;
  /** A checksum of each file that the failed patch added, by path. */
  readonly added: Readonly<Record<string, string>>;
}

function readText(repo: Repository, name: string): string {
  return toText(repo.metadata.read(name) ?? new Uint8Array());
}

export function saveInterruption(
  { repo, ui }: Invocation,
  journal: Journal,
  series: Series,
  notes: Notes,
): void {
  const { id, parent, isMerge } = journal;
  const lines = [...series.ids, ...(series.merges.length > 0 ? ["# Merges", ...series.merges] : [])];
  if (series.ids.length > 0) repo.metadata.write(SERIES_FILE, `${lines.join("\n")}\n`);
  else repo.metadata.remove(SERIES_FILE);
  repo.metadata.write(NOTES_FILE, JSON.stringify({ version: 1, id, parent, ...notes }));
  const fields = [`Node ID ${id}`, `Parent ${parent}`, ...(isMerge ? [`Parent ${id}`] : [])];
  repo.metadata.write(JOURNAL_FILE, formatDescription(ui, journal, fields));
}

export function clearInterruption(repo: Repository): void {
  for (const name of [JOURNAL_FILE, SERIES_FILE, NOTES_FILE]) repo.metadata.remove(name);
}

export function readJournal({ repo, ui }: Invocation): Journal {
  const { valuesOf, ...description } = parseDescription(ui, readText(repo, JOURNAL_FILE));
  const [id] = valuesOf("Node ID");
  const [parent, merged] = valuesOf("Parent");
  if (![id, parent].every((hash) => /^[0-9a-f]{40}$/.test(hash))) {
    throw new HgError("abort", "transplant log file is corrupt", {
      hint: "use 'hg transplant --stop' to give up",
    });
  }
  return { ...description, id, parent, isMerge: merged !== undefined };
}

export function readSeries(repo: Repository): Series {
  const [ids = [], merges = []] = readText(repo, SERIES_FILE)
    .split("# Merges")
    .map((part) => part.split(/\s+/).filter((word) => word !== ""));
  return { ids, merges };
}

/** Notes that are missing, damaged or left from another transplant say nothing. */
export function readNotes(repo: Repository): Notes {
  try {
    const { version, id, parent, source, added } = JSON.parse(readText(repo, NOTES_FILE));
    const isCurrent =
      version === 1 && readText(repo, JOURNAL_FILE).includes(`# Node ID ${id}\n# Parent ${parent}\n`);
    if (isCurrent) return { source: typeof source === "string" ? source : undefined, added: { ...added } };
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
  }
  return { added: {} };
}

export function checksumOf(repo: Repository, path: string): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const contents = repo.workingCopy.read(path);
  return contents ? createHash("sha256").update(contents).digest("hex") : "";
}
