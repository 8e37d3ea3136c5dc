import { HgError, type Repository } from "amalgam-hg";
import type { Move } from "./state.ts";

/** Groups moves so that a destination which is itself moving has moved in an earlier group. */
export function inBatches(moves: Iterable<Move>): Move[][] {
  const batches: Move[][] = [];
  let waiting = [...moves];
  while (waiting.length > 0) {
    const moving = new Set(waiting.map((move) => move.source.rev));
    const ready = waiting.filter((move) => !moving.has(move.destination.rev));
    if (ready.length === 0) throw new HgError("input", "source and destination form a cycle");
    batches.push(ready);
    waiting = waiting.filter((move) => moving.has(move.destination.rev));
  }
  return batches;
}

/** Within a group, topological order finishes one line of work before it starts on the next. */
export function inRunningOrder(repo: Repository, moves: ReadonlyMap<number, Move>): Move[] {
  return inBatches(moves.values())
    .flatMap((batch) => repo.query`sort(${batch.map((move) => move.source)}, -topo)`)
    .flatMap(({ rev }) => moves.get(rev) ?? []);
}
