import { belongsHere, markIn, readDescription } from "../transaction/description.ts";
import { type Backup, readJournal } from "../transaction/journal.ts";
import { adoptJournal, playBack } from "../transaction/play-back.ts";
import { removeSnapshots, type SnapshotPlaces } from "../transaction/snapshots.ts";
import { settleHalfSplit } from "./half-split.ts";

/** Undoes a transaction whose process died. The files of another share's working copy are left to it. */
export function recoverJournal(places: SnapshotPlaces, warn: (text: string) => void): void {
  const { plain, store } = places;
  const { sizes, backups } = readJournal(store.directory, "journal", warn);
  settleHalfSplit(store, sizes);
  // A transaction that is about to close has renamed its description already.
  const closing = readDescription(plain, "undo");
  const description =
    closing?.mark && closing.mark === markIn(backups) ? closing : readDescription(plain, "journal");
  const isHere = belongsHere(plain, backups, description);
  const canPlay = ({ location, name, backup }: Backup) =>
    location === "store" || (isHere && (name === "" || backup === "" || plain.exists(backup)));
  const skipped = backups.filter((entry) => entry.name !== "" && !canPlay(entry)).map((entry) => entry.name);
  if (skipped.length > 0)
    warn(`not restoring ${skipped.join(", ")}: this working copy has no backups from that transaction\n`);
  playBack(places, adoptJournal(places, "journal", { sizes, backups: backups.filter(canPlay) }));
  removeSnapshots(places, "journal");
}
