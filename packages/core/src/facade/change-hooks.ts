// The hooks by which an extension follows a command's changes as a whole.
import { linkSync } from "node:fs";
import { dirname } from "node:path";
import { isHgError } from "@amalgam/base/errors";
import { makeDirectories, removeIfExists, systemPath } from "@amalgam/base/files";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Delivery as AnnouncedDelivery, DeliveredState } from "@amalgam/repo/delivery";
import type { Removal as AnnouncedRemoval } from "@amalgam/repo/hooks";
import type { LocalRepository } from "@amalgam/repo/repository";
import { judgeByStats } from "@amalgam/repo/working-copy/local-status";
import type { Hook } from "../api/hooks.ts";
import type { Delivery, RepositoryHooks } from "../api/repository-hooks.ts";
import { blaming } from "../plugins/blame.ts";
import { writeQuickBundle } from "./bundle-files.ts";
import { changesetsAt, publicChangeset } from "./changeset.ts";

type ChangeHooks = Pick<
  RepositoryHooks,
  | "afterLock"
  | "beforeUnlock"
  | "beforeRemoval"
  | "beforeDelivery"
  | "beforeCheckout"
  | "beforeFileChange"
  | "beforeTrackingChange"
>;

/** What has already happened cannot be refused, so a listener's failure is only reported. */
export function withoutVeto(repo: LocalRepository, call: () => void): void {
  try {
    call();
  } catch (error) {
    if (!isHgError(error) && !isSystemError(error)) throw error;
    repo.ui.warn(`warning: ${error.message}\n`);
  }
}

function saveBundle(repo: LocalRepository, { revs, backupPath }: AnnouncedRemoval, path: string): void {
  if (backupPath) {
    makeDirectories(dirname(path), repo.storeDirectory.createMode);
    removeIfExists(path);
    try {
      linkSync(systemPath(backupPath), systemPath(path));
      return;
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
  }
  writeQuickBundle(repo, path, revs);
}

function publicDelivery(repo: LocalRepository, delivery: AnnouncedDelivery): Delivery {
  let known: DeliveredState | undefined;
  const contents = () => {
    known ??= delivery.contents();
    return known;
  };
  return {
    isPush: delivery.isPush,
    heads: () => changesetsAt(repo, contents().heads?.filter((rev) => rev >= 0) ?? []),
    markers: () => contents().markers ?? [],
    bookmarks: () => contents().bookmarks?.map(([name, to]) => ({ name, to })) ?? [],
    onRefusal: (listener) => void delivery.onRefusal.push(() => withoutVeto(repo, listener)),
  };
}

function stateOfFile(
  { workingCopy }: LocalRepository,
  path: string,
): "committed" | "uncommitted" | "untracked" {
  const entry = workingCopy.dirstate.get(path);
  const stats = workingCopy.files.stat(path);
  if (!entry) return stats && !stats.isDirectory() ? "untracked" : "committed";
  return judgeByStats(entry, stats, false) === "clean" ? "committed" : "uncommitted";
}

export function publicChangeHooks(repo: LocalRepository): ChangeHooks {
  const { hooks } = repo;
  function passOn<Given extends unknown[], Shown extends unknown[]>(
    point: keyof ChangeHooks,
    hook: Hook<Given>,
    show: (...args: Given) => Shown,
    { canRefuse = true } = {},
  ): Hook<Shown> {
    return {
      tap: (name, listener) =>
        hook.tap(name, (...args) => {
          const call = () => blaming(name, `the ${point} hook`, listener, isSystemError)(...show(...args));
          if (canRefuse) call();
          else withoutVeto(repo, call);
        }),
    };
  }
  const onlyWarns = { canRefuse: false };
  return {
    afterLock: passOn("afterLock", hooks.afterLock, (kind) => [kind], onlyWarns),
    beforeUnlock: passOn("beforeUnlock", hooks.beforeUnlock, (kind) => [kind], onlyWarns),
    beforeRemoval: passOn("beforeRemoval", hooks.beforeRemoval, (removal) => [
      { changesets: changesetsAt(repo, removal.revs), saveBundle: (path) => saveBundle(repo, removal, path) },
    ]),
    beforeDelivery: passOn(
      "beforeDelivery",
      hooks.beforeDelivery,
      (delivery) => [publicDelivery(repo, delivery)],
      onlyWarns,
    ),
    beforeCheckout: passOn("beforeCheckout", hooks.beforeCheckout, (checkout) => [
      { ...checkout, target: publicChangeset(checkout.target) },
    ]),
    beforeFileChange: passOn("beforeFileChange", hooks.beforeFileChange, (path) => [
      path,
      stateOfFile(repo, path),
    ]),
    beforeTrackingChange: passOn("beforeTrackingChange", hooks.beforeTrackingChange, () => []),
  };
}
