// What an update or a merge does to each subrepository.
import { HgError, type NestedEntry, type NestedMove } from "amalgam-hg";
import { formatState } from "./files.ts";
import { entriesByPath, type Scope } from "./scope.ts";

type Side = NestedEntry | undefined;

function isSame(left: Side, right: Side): boolean {
  return left?.source === right?.source && left?.revision === right?.revision && left?.kind === right?.kind;
}

function abbreviate({ kind, revision }: NestedEntry): string {
  return revision.slice(0, kind === "git" ? 7 : 12);
}

/** Each method gives what the state file is to record. */
class Mover {
  private readonly local: string;
  private readonly remote: string;

  constructor(
    private readonly scope: Scope,
    private readonly move: NestedMove,
  ) {
    [this.local, this.remote] = [0, 1].map((side) => (move.labels ? ` [${move.labels[side]}]` : ""));
  }

  follow(ours: Side, theirs: Side): Side {
    if (!theirs) return ours && this.remove(ours);
    if (!ours) return this.take(theirs);
    return isSame(ours, theirs) && !this.isChanged(ours) ? ours : this.take(theirs);
  }

  combine(ours: Side, theirs: Side, base: Side): Side {
    if (isSame(theirs, base)) return ours;
    const isChanged = ours !== undefined && this.isChanged(ours);
    if (!isChanged && isSame(ours, theirs)) return ours;
    if (!isChanged && isSame(ours, base)) return this.follow(ours, theirs);
    if (ours && theirs) return this.reconcile(ours, theirs, !isChanged && ours.revision === base?.revision);
    const [local, remote] = [`local${this.local}`, `remote${this.remote}`];
    const keeps = (changer: string, { path }: NestedEntry, remover: string) =>
      this.ask(
        ` ${changer} changed subrepository ${path} which ${remover} removed\nuse (c)hanged version or (d)elete?`,
        ["c", "d"],
      ) === "c";
    if (theirs) return keeps(remote, theirs, local) ? this.take(theirs) : undefined;
    // The merged `.hgsub` no longer names it, so only its files can be kept.
    if (ours && !keeps(local, ours, remote)) this.remove(ours);
    return undefined;
  }

  private reconcile(ours: NestedEntry, theirs: NestedEntry, isUnmoved: boolean): NestedEntry {
    const { path } = ours;
    const chooseSource = (note: string, local: string, remote: string, name = path) =>
      this.ask(
        ` subrepository sources for ${name} differ${note}\n` +
          `you can use (l)ocal source (${local}) or (r)emote source (${remote}).\nwhat do you want to do?`,
        ["l", "r"],
      ) === "r";
    if (ours.source !== theirs.source || ours.kind !== theirs.kind)
      return chooseSource("", ours.source, theirs.source) ? this.take(theirs) : ours;
    if (isUnmoved) return this.take(theirs);
    const answer = this.ask(
      ` subrepository ${path} diverged (local revision: ${abbreviate(ours)}, remote revision: ${abbreviate(theirs)})\n` +
        `you can (m)erge, keep (l)ocal${this.local} or keep (r)emote${this.remote}.\nwhat do you want to do?`,
      ["m", "l", "r"],
    );
    if (answer === "r") return this.take(theirs);
    if (answer === "l") return ours;
    const checkout = this.scope.checkout(ours);
    checkout.fetch(theirs);
    const start = checkout.current();
    checkout.merge(theirs.revision, (hasEdits, local) =>
      chooseSource(hasEdits ? "" : " (in checked out version)", local, abbreviate(theirs), this.nameOf(ours)),
    );
    // If that was a plain update, a further merge before the commit must not take it for a change of the user's.
    return start === ours.revision ? { ...ours, revision: checkout.current() } : ours;
  }

  private take(entry: NestedEntry): NestedEntry {
    const { edits, target } = this.move;
    if (target.has(`${entry.path}/.git`) || target.has(`${entry.path}/.git/config`))
      throw new HgError("abort", `tracked files would take the place of '${this.nameOf(entry)}/.git'`);
    const checkout = this.scope.checkout(entry);
    checkout.fetch(entry);
    if (!checkout.moveTo(entry.revision, edits))
      this.scope.repo.ui.warn(
        `not updating subrepository "${this.nameOf(entry)}": it has uncommitted changes\n`,
      );
    return entry;
  }

  private remove(entry: NestedEntry): undefined {
    const { ui } = this.scope.repo;
    if (this.isChanged(entry)) ui.warn(`not removing repo ${entry.path} because it has changes.\n`);
    else {
      ui.note(`removing subrepo ${this.nameOf(entry)}\n`);
      this.scope.checkout(entry).clear();
    }
    return undefined;
  }

  private isChanged(entry: NestedEntry): boolean {
    return this.scope.checkout(entry).isChanged({ missing: this.move.edits === "discard" });
  }

  private nameOf({ path }: NestedEntry): string {
    return this.scope.context.prefix + path;
  }

  private ask(question: string, choices: readonly string[]): string {
    return this.scope.repo.ui.choose(question, choices, choices[0]);
  }
}

export function prepareMove(scope: Scope, move: NestedMove): () => Uint8Array {
  const ours = entriesByPath(scope, scope.context.workingCopy);
  const theirs = entriesByPath(scope, move.target);
  const base = move.ancestor && entriesByPath(scope, move.ancestor);
  const mover = new Mover(scope, move);
  return () =>
    formatState(
      [...new Set([...ours.keys(), ...theirs.keys()])].flatMap((path) => {
        const sides = [ours.get(path), theirs.get(path)] as const;
        return (base ? mover.combine(...sides, base.get(path)) : mover.follow(...sides)) ?? [];
      }),
    );
}
