// Carrying out a journal. Every step leaves one that we, Mercurial 6.3 and Mercurial 7 can each finish.
import { HgError } from "@amalgam/base/errors";
import {
  type Backup,
  CUT_BACKUP,
  cutBack,
  formatSizes,
  type Journal,
  locate,
  type Places,
  type Prefix,
  removeBackups,
  removeFile,
  writeBackups,
} from "./journal.ts";

/** Of a store file. Undefined if it is missing. */
export function storedSize({ store }: Places, name: string): number | undefined {
  return store.directory.stat(store.encode(name))?.size;
}

/** The size that a restored store file is then cut to, if any. Our first release wrote a 0 that means none. */
export function sizeAfterRestoring(
  { sizes }: Journal,
  { location, name, backup }: Backup,
): number | undefined {
  return location === "store" && !backup.includes(CUT_BACKUP) ? sizes.get(name) : undefined;
}

/** The files that are cut and not restored. A nodemap's data is only a cache, and may have been replaced since. */
function cutsOf(places: Places, { sizes, backups }: Journal): [string, number][] {
  const restored = new Set(backups.flatMap((entry) => (entry.location === "store" ? entry.name : [])));
  const isGone = (name: string, size: number) =>
    name.endsWith(".nd") && (storedSize(places, name) ?? 0) < size;
  return [...sizes].filter(([name, size]) => !restored.has(name) && !isGone(name, size));
}

function requireSize(name: string, size: number, actual = 0): void {
  if (actual < size)
    throw new HgError(
      "abort",
      `attempted to truncate ${name} to ${size} bytes, but it was already ${actual} bytes`,
    );
}

function requirePlayable(places: Places, journal: Journal): void {
  for (const [name, size] of cutsOf(places, journal)) requireSize(name, size, storedSize(places, name));
  for (const entry of journal.backups) {
    if (entry.location !== "store" || entry.name === "" || entry.backup === "") continue;
    const actual = storedSize(places, entry.backup);
    if (actual === undefined)
      throw new HgError("abort", `cannot restore ${entry.name}: its backup ${entry.backup} is missing`);
    requireSize(entry.name, sizeAfterRestoring(journal, entry) ?? 0, actual);
  }
}

/**
 * Makes what any program recorded under `prefix` the journal, in a form where no file has both a size and a backup.
 * Mercurial 7 backs up an inline revlog only as it splits it, so that backup has to be cut. Changes nothing if the
 * record cannot be carried out.
 */
export function adoptJournal(places: Places, prefix: Prefix, journal: Journal): Journal {
  const { directory } = places.store;
  requirePlayable(places, journal);
  const sizes = new Map(journal.sizes);
  const backups = journal.backups.map((entry) => {
    if (entry.location !== "store" || entry.backup === "") return entry;
    const size = sizeAfterRestoring(journal, entry);
    if (size === 0) return { ...entry, name: "" };
    if (size !== undefined) cutBack(places.store, entry.backup, size);
    sizes.delete(entry.name);
    return entry;
  });
  const isReworded = backups.some((entry, position) => entry !== journal.backups[position]);
  if (isReworded || prefix === "undo") writeBackups(directory, "journal", backups);
  if (sizes.size < journal.sizes.size) directory.write(prefix, formatSizes(sizes));
  if (prefix === "undo") directory.rename("undo", "journal");
  return { sizes, backups };
}

function restore(places: Places, { location, name, backup }: Backup): void {
  const [directory, file] = locate(places, location, name);
  if (backup === "") directory.remove(file);
  else directory.write(file, directory.read(locate(places, location, backup)[1]));
}

/** What points at something goes before it, for the sake of readers. A dirstate's data must be there first. */
function rank({ location, name }: Pick<Backup, "location" | "name">): number {
  if (location === "plain") return name.startsWith("dirstate.") ? 0 : 1;
  return name === "00changelog.i" ? 2 : name.endsWith(".i") ? 3 : 4;
}

/** Undoes what the journal records, and then removes it. Safe to run again if it is interrupted. */
export function playBack(places: Places, journal: Journal): void {
  const { store } = places;
  requirePlayable(places, journal);
  const cuts = cutsOf(places, journal);
  const steps = [
    ...cuts.map(([name, size]) => ({
      rank: rank({ location: "store", name }),
      run: () => (size > 0 ? cutBack(store, name, size) : removeFile(places, "store", name)),
    })),
    ...journal.backups
      .filter((entry) => entry.name !== "")
      .map((entry) => ({ rank: rank(entry), run: () => restore(places, entry) })),
  ];
  for (const step of steps.sort((left, right) => left.rank - right.rank)) step.run();
  // Mercurial 6.3's journal leaves a revlog split, while the fncache goes back to a time without its data file.
  store.fncache?.include(
    cuts.flatMap(([name, size]) => (size > 0 && /^data\/.*\.d$/s.test(name) ? name : [])),
  );
  store.directory.remove("journal");
  store.directory.remove("journal.backupfiles");
  removeBackups(places, journal.backups);
}
