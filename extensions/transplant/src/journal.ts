// The files of an interrupted transplant. Mercurial reads and writes the first two as well.
import { HgError, type Invocation, platform, type Repository, toText, type Ui } from "amalgam-hg";
import { type Description, formatDescription, parseDescription } from "./description.ts";

/** The changeset at which it stopped: its description, with its hash and the parents that it is to get. */
export const JOURNAL_FILE = "transplant/journal";
/** The hashes that are still to do, one on a line. After a line `# Merges`, those to merge at. */
export const SERIES_FILE = "transplant/series";
/** `Notes` as JSON, with `version` 2. Version 1 has only `source` and `added`. They count only while `id` and `parent` are the journal's. */
export const NOTES_FILE = "transplant/notes";

export interface Journal extends Description {
  readonly id: string;
  readonly parent: string;
  readonly isMerge: boolean;
  /** Mercurial's journal has no place for this, so the notes keep it. */
  readonly isSecret: boolean;
}

/** What the command line and the settings asked for. */
export interface Options {
  /** The parent to take a merge's changes from. Without one, merges are skipped. */
  readonly parent?: string;
  readonly filter?: string;
  /** Where the filter runs. */
  readonly folder: string;
  readonly log: boolean;
  readonly edit: boolean;
}

export interface Series {
  readonly ids: readonly string[];
  readonly merges: readonly string[];
}

export interface Notes {
  /** Whether the journal's changeset is done, and the stop came before the next. Mercurial skips it as empty. */
  readonly isFinished: boolean;
  readonly isSecret: boolean;
  readonly options?: Options;
  /** The location that the series comes from, unless that is this repository. */
  readonly source?: string;
  /** A checksum of each file that the failed patch added, by path. */
  readonly added: Readonly<Record<string, string>>;
}

function readText(repo: Repository, name: string): string {
  return toText(repo.metadata.read(name) ?? new Uint8Array());
}

export function formatJournal(ui: Ui, journal: Journal): string {
  const { id, parent, isMerge } = journal;
  const fields = [`Node ID ${id}`, `Parent ${parent}`, ...(isMerge ? [`Parent ${id}`] : [])];
  return formatDescription(ui, journal, fields);
}

export function formatSeries({ ids, merges }: Series): string | undefined {
  const lines = [...ids, ...(merges.length > 0 ? ["# Merges", ...merges] : [])];
  return ids.length > 0 ? `${lines.join("\n")}\n` : undefined;
}

export function formatNotes({ id, parent }: Journal, notes: Notes): string {
  return JSON.stringify({ version: 2, id, parent, ...notes });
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
  const isSecret = readNotes(repo).isSecret || repo.find(id)?.phase === "secret";
  return { ...description, id, parent, isMerge: merged !== undefined, isSecret };
}

export function readSeries(repo: Repository): Series {
  const [ids = [], merges = []] = readText(repo, SERIES_FILE)
    .split("# Merges")
    .map((part) => part.split(/\s+/).filter((word) => word !== ""));
  return { ids, merges };
}

function textOrNothing(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

function parseOptions({
  parent,
  filter,
  folder,
  log,
  edit,
}: Record<string, unknown> = {}): Options | undefined {
  if (typeof folder !== "string") return undefined;
  return {
    parent: textOrNothing(parent),
    filter: textOrNothing(filter),
    folder,
    log: log === true,
    edit: edit === true,
  };
}

/** Notes that are missing, damaged or left from another transplant say nothing. */
export function readNotes(repo: Repository): Notes {
  try {
    const { version, id, parent, ...notes } = JSON.parse(readText(repo, NOTES_FILE));
    const isCurrent = readText(repo, JOURNAL_FILE).includes(`# Node ID ${id}\n# Parent ${parent}\n`);
    if (isCurrent && (version === 1 || version === 2)) {
      return {
        isFinished: notes.isFinished === true,
        isSecret: notes.isSecret === true,
        options: parseOptions(notes.options),
        source: textOrNothing(notes.source),
        added: { ...notes.added },
      };
    }
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
  }
  return { isFinished: false, isSecret: false, added: {} };
}

/** The filter in the notes is a shell command, so it is run only for the user who wrote them. */
export function areNotesOurs(repo: Repository): boolean {
  return platform.files.info(repo.metadata.pathOf(NOTES_FILE), { followLink: true })?.isOurs ?? false;
}

export function checksumOf(repo: Repository, path: string): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const contents = repo.workingCopy.read(path);
  return contents ? createHash("sha256").update(contents).digest("hex") : "";
}
