// What other repositories got from this one. A server holds no lock, so each record is a file of its own.
import type { Delivery, Marker, Repository } from "amalgam-hg";
import type { Sent } from "./format.ts";
import { FOLDER, INDEX, OperationLog } from "./log.ts";
import { isSent, parseObject } from "./shapes.ts";

export interface SentRecord extends Sent {
  readonly name: string;
  /** The log's serial number at the time. */
  readonly serial: number;
}

export function sentMarker({ predecessor, successors }: Marker): string {
  return [predecessor, ...successors].map((id) => id.slice(0, 12)).join("");
}

export function sentBookmark(name: string, id: string | null | undefined): string {
  return `${id ?? ""} ${name}`;
}

export function sentRecords(log: OperationLog): SentRecord[] {
  return log.files.list(FOLDER).flatMap((name) => {
    const sent = name.endsWith(".sent") && parseObject(log.read(name) ?? "");
    return isSent(sent) ? { ...(sent as unknown as Sent), name, serial: Number.parseInt(name, 10) } : [];
  });
}

function without(items: readonly string[], known: readonly string[]): string[] {
  const excluded = new Set(known);
  return items.filter((item) => !excluded.has(item));
}

export function recordDelivery(repo: Repository, delivery: Delivery): void {
  // Without a log there is nothing that an undo could remove.
  if (!repo.storage.files.exists(INDEX)) return;
  const log = new OperationLog(repo);
  const { serial, entries } = log.index;
  const oldest = entries.reduce((lowest, { id }) => Math.min(lowest, id), serial + 1);
  const all = sentRecords(log);
  const lasting = all.filter((record) => record.serial >= oldest - 1);
  const current = lasting.filter((record) => record.serial === serial);
  const sent: Sent = {
    heads: without(
      delivery.heads().map(({ id }) => id),
      current.flatMap(({ heads }) => heads),
    ),
    markers: without(
      delivery.markers().map(sentMarker),
      lasting.flatMap(({ markers }) => markers),
    ),
    bookmarks: without(
      delivery.bookmarks().map(({ name, to }) => sentBookmark(name, to)),
      current.flatMap(({ bookmarks }) => bookmarks),
    ),
  };
  if (sent.heads.length + sent.markers.length + sent.bookmarks.length === 0) return;
  const name = `${serial}-${process.pid}-${all.length}-${Date.now()}.sent`;
  try {
    log.write(name, JSON.stringify(sent));
  } catch (error) {
    // A repository may well be served by someone who cannot write to it.
    const { code } = error as NodeJS.ErrnoException;
    if (!delivery.isPush && (code === "EACCES" || code === "EPERM" || code === "EROFS")) return;
    throw error;
  }
  delivery.onRefusal(() => log.files.remove(`${FOLDER}/${name}`));
  for (const record of all) if (!lasting.includes(record)) log.files.remove(`${FOLDER}/${record.name}`);
}
