// How operations leave the log, and how long their contents outlive them.
import { type Entry, now } from "./format.ts";
import { FOLDER, type OperationLog } from "./log.ts";

const EXPIRING = `${FOLDER}/expiring`;
const DAY = 86_400;

/** The end of the name of a bundle that an undo or a redo made of what it removed. */
export const REMOVED_BY_UNDO = "-undo.hg";

function clearAway(log: OperationLog, entry: Entry): void {
  const { repo, files } = log;
  const days = repo.config.integer("undo", "keep-days") ?? 0;
  let hasMoved = false;
  for (const name of entry.files) {
    const file = `${FOLDER}/${name}`;
    // What an undo removed has no other copy, and nobody asked to be rid of it.
    const isOnlyCopy = name.endsWith(REMOVED_BY_UNDO) && entry.status !== "done";
    const contents = isOnlyCopy || name.endsWith(".json") ? files.read(file) : undefined;
    if (isOnlyCopy && contents) repo.metadata.write(`strip-backup/${name}`, contents);
    const holdsWork = contents
      ? !isOnlyCopy && Buffer.from(contents).includes('"contents":')
      : files.exists(file);
    if (holdsWork && days > 0) files.rename(file, `${EXPIRING}/${now()}-${name}`);
    else files.remove(file);
    hasMoved ||= holdsWork;
  }
  for (const name of hasMoved ? files.list(EXPIRING) : [])
    if (Number.parseInt(name, 10) + days * DAY <= now()) files.remove(`${EXPIRING}/${name}`);
}

export function forget(log: OperationLog, entry: Entry): void {
  log.index.entries = log.index.entries.filter((other) => other !== entry);
  log.hasChanges = true;
  log.afterSaving(() => clearAway(log, entry));
}

/** Forgets the oldest operations, down to `undo.limit`. */
export function prune(log: OperationLog): void {
  const limit = Math.max(1, log.repo.config.integer("undo", "limit") ?? 1);
  for (const entry of log.index.entries.slice(0, -limit)) forget(log, entry);
}
