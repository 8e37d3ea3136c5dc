// A share whose `.hg/shared` lists both `bookmarks` and `journal` records bookmark moves in its source.
import { type MetadataFiles, platform, type Repository, toText } from "amalgam-hg";
import { type Entry, formatEntry, HEADER, type Move, parseJournal } from "./format.ts";

const FILE = "namejournal";

function readText(files: MetadataFiles, name: string): string {
  return toText(files.read(name) ?? new Uint8Array());
}

/** Where moves of bookmarks go, if not to the repository's own journal. */
function sharedFiles(repo: Repository): MetadataFiles | undefined {
  const features = repo.shareSource ? readText(repo.metadata, "shared").split("\n") : [];
  return features.includes("journal") && features.includes("bookmarks") ? repo.shareSource : undefined;
}

export function record(repo: Repository, move: Move): void {
  const files = (move.namespace === "bookmark" && sharedFiles(repo)) || repo.metadata;
  const now = new Date();
  const entry: Entry = {
    ...move,
    date: { time: now.getTime() / 1000, offset: now.getTimezoneOffset() * 60 },
    user: platform.user.accountName() ?? "unknown",
    command: repo.commandLine.map(platform.shell.quote).join(" ").replace(/\n.*/s, " ..."),
  };
  files.append(FILE, (files.exists(FILE) ? "" : HEADER) + formatEntry(entry));
}

/** Oldest first. */
export function readEntries(repo: Repository): Entry[] {
  const own = parseJournal(readText(repo.metadata, FILE));
  const source = sharedFiles(repo);
  if (!source) return own;
  const shared = parseJournal(readText(source, FILE)).filter(({ namespace }) => namespace === "bookmark");
  return [...shared, ...own].sort((left, right) => left.date.time - right.date.time);
}

export function startSharingJournal(repo: Repository): void {
  repo.metadata.append("shared", "journal\n");
}

export function adoptSharedJournal(repo: Repository): void {
  if (sharedFiles(repo)) repo.metadata.write(FILE, HEADER + readEntries(repo).map(formatEntry).join(""));
}
