// Every hook point of the public API: its kind, and where in the libraries it is reached. The interfaces in
// `interfaces/` say what each means, and the compiler holds the two to the same names and listeners.

import { asBuffer } from "@amalgam/base/bytes";
import { type HookPoint, type HookTable, onlyWarning } from "@amalgam/core/host/hook-points";
import type { FilteredFile, RepositoryEvent } from "@amalgam/repo/history/hooks";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { AsyncSeriesHook, SyncHook, SyncWaterfallHook } from "tapable";
import type { Invocation } from "../interfaces/commands.ts";
import type { ContentsHook } from "../interfaces/filters.ts";
import type { HostHooks } from "../interfaces/host.ts";
import type { Repository } from "../interfaces/repository.ts";
import type { RepositoryHooks } from "../interfaces/repository-hooks.ts";
import { changesetsAt, publicChangeset } from "../values/changeset.ts";
import {
  eventValues,
  existingChangesets,
  publicConflict,
  publicDelivery,
  publicRemoval,
  stateOfFile,
  summaryOf,
} from "./arguments.ts";
import { NAME_POINTS } from "./names.ts";

/** An event is a veto or a notice by its name. */
export function hear(
  repo: RepositoryStorage,
  event: RepositoryEvent,
  listener: (values: Record<string, string>) => void,
): void {
  const call = () => listener(eventValues(event.args));
  if (event.canVeto) call();
  else onlyWarning((message) => repo.ui.warn(message), call);
}

function contentsFilter(
  inner: (repo: WorkingRepository) => SyncWaterfallHook<[Buffer, FilteredFile]>,
): HookPoint<WorkingRepository, Parameters<ContentsHook["tap"]>[1]> {
  return {
    kind: "filter",
    checkResult(converted, _contents, { path }) {
      if (!(converted instanceof Uint8Array)) throw new TypeError(`it gave no contents for ${path}`);
    },
    connect: (repo, name, listener) =>
      inner(repo).tap(name, (contents, { path, flag, changeset }) =>
        asBuffer(listener(contents, { path, flag, changeset: changeset && publicChangeset(changeset) })),
      ),
  };
}

function checkNames(names: unknown): void {
  if (!Array.isArray(names)) throw new TypeError("it gave no list of names");
}

export const REPOSITORY_POINTS: HookTable<WorkingRepository, Omit<RepositoryHooks, "eventNamed">> = {
  beforeRewrite: {
    kind: "veto",
    connect: (repo, name, listener) =>
      repo.hooks.beforeRewrite.tap(name, (revs, verb) => listener(changesetsAt(repo, revs), verb)),
  },
  beforeCommitOn: {
    kind: "veto",
    connect: (repo, name, listener) =>
      repo.hooks.beforeCommitOn.tap(name, (parents) =>
        listener(
          existingChangesets(
            repo,
            parents.map(({ id }) => id),
          ),
        ),
      ),
  },
  beforeCommit: {
    kind: "veto",
    connect: (repo, name, listener) => repo.workingCopy.filters.commitHook.tap(name, listener),
  },
  beforeStrip: {
    kind: "veto",
    connect: (repo, name, listener) =>
      repo.hooks.beforeStrip.tap(name, (ids) => listener(existingChangesets(repo, ids))),
  },
  beforePush: {
    kind: "veto",
    connect: (repo, name, listener) =>
      repo.hooks.beforePush.tap(name, (revs, force) =>
        listener({ heads: revs && changesetsAt(repo, revs), force }),
      ),
  },
  beforeReceive: {
    kind: "veto",
    connect: (repo, name, listener) =>
      repo.hooks.event.for("prechangegroup").tap(name, ({ args }) => listener(String(args.url))),
  },
  beforeCheckout: {
    kind: "veto",
    connect: (repo, name, listener) =>
      repo.hooks.beforeCheckout.tap(name, (checkout) =>
        listener({ ...checkout, target: publicChangeset(checkout.target) }),
      ),
  },
  beforeBorrowing: {
    kind: "veto",
    connect: (repo, name, listener) => repo.hooks.beforeBorrowing.tap(name, listener),
  },
  beforeUnshare: {
    kind: "veto",
    connect: (repo, name, listener) => repo.hooks.beforeUnshare.tap(name, listener),
  },

  event: {
    kind: "series",
    connect: (repo, name, listener) =>
      repo.hooks.anyEvent.tap(name, (event) => hear(repo, event, (values) => listener(event.name, values))),
  },
  beforeRemoval: {
    kind: "series",
    connect: (repo, name, listener) =>
      repo.hooks.beforeRemoval.tap(name, (removal) => listener(publicRemoval(repo, removal))),
  },
  beforeFileChange: {
    kind: "series",
    connect: (repo, name, listener) =>
      repo.hooks.beforeFileChange.tap(name, (path) => listener(path, stateOfFile(repo, path))),
  },
  fileConflict: {
    kind: "series",
    connect: (repo, name, listener) =>
      repo.hooks.fileConflict.tap(name, (conflict) => listener(publicConflict(conflict))),
  },
  conflictResolved: {
    kind: "notice",
    connect: (repo, name, listener) =>
      repo.hooks.conflictResolved.tap(name, (conflict) =>
        listener({ ...conflict, source: publicChangeset(conflict.source) }),
      ),
  },
  beforeTrackingChange: {
    kind: "series",
    connect: (repo, name, listener) => repo.hooks.beforeTrackingChange.tap(name, listener),
  },
  parentsMoved: {
    kind: "series",
    connect: (repo, name, listener) =>
      repo.hooks.parentsMoved.tap(name, ({ from, to }) =>
        listener(existingChangesets(repo, from), existingChangesets(repo, to)),
      ),
  },
  beforeTransactionClose: {
    kind: "series",
    connect: (repo, name, listener) =>
      repo.hooks.beforeTransactionClose.tap(name, (transaction) => listener(summaryOf(repo, transaction))),
  },
  patchImported: {
    kind: "series",
    connect: (repo, name, listener) =>
      repo.hooks.patchImported.tap(name, (changeset, id) => listener(publicChangeset(changeset), id)),
  },
  shared: { kind: "series", connect: (repo, name, listener) => repo.hooks.shared.tap(name, listener) },
  afterExchange: {
    kind: "awaited",
    connect: (repo, name, listener) =>
      repo.hooks.afterExchange.tapPromise(name, async (counterpart) => listener(counterpart)),
  },
  beforeSend: {
    kind: "awaited",
    connect: (repo, name, listener) =>
      repo.hooks.beforeSend.tapPromise(name, async (revs, remote) =>
        listener(changesetsAt(repo, revs), remote?.url, remote),
      ),
  },
  outgoingFound: {
    kind: "awaited",
    connect: (repo, name, listener) =>
      repo.hooks.outgoingFound.tapPromise(name, async (revs, remote) =>
        listener(changesetsAt(repo, revs), remote),
      ),
  },
  beforeCompare: {
    kind: "series",
    connect: (repo, name, listener) => repo.hooks.beforeCompare.tap(name, listener),
  },

  transactionClosed: {
    kind: "notice",
    connect: (repo, name, listener) =>
      repo.hooks.transactionClosed.tap(name, (transaction) => listener(summaryOf(repo, transaction))),
  },
  afterRewrite: {
    kind: "notice",
    connect: (repo, name, listener) =>
      repo.hooks.afterRewrite.tap(name, (replacements, operation) =>
        listener(
          replacements.map(({ old, successors }) => ({
            old: existingChangesets(repo, old),
            successors: existingChangesets(repo, successors),
          })),
          operation,
        ),
      ),
  },
  dataChanged: {
    kind: "notice",
    connect: (repo, name, listener) => repo.hooks.dataChanged.tap(name, listener),
  },
  afterLock: { kind: "notice", connect: (repo, name, listener) => repo.hooks.afterLock.tap(name, listener) },
  beforeUnlock: {
    kind: "notice",
    connect: (repo, name, listener) => repo.hooks.beforeUnlock.tap(name, listener),
  },
  beforeDelivery: {
    kind: "notice",
    connect: (repo, name, listener) =>
      repo.hooks.beforeDelivery.tap(name, (delivery) => listener(publicDelivery(repo, delivery))),
  },

  ...NAME_POINTS,
  expand: contentsFilter((repo) => repo.hooks.writeFilter),
  shrink: contentsFilter((repo) => repo.hooks.readFilter),
  decode: contentsFilter((repo) => repo.workingCopy.filters.decodeHook),
  encode: contentsFilter((repo) => repo.workingCopy.filters.encodeHook),
  checkoutRules: {
    kind: "filter",
    checkResult(rules) {
      if (!Array.isArray(rules)) throw new TypeError("it gave no list of rules");
    },
    connect: (repo, name, listener) =>
      repo.hooks.checkoutRules.tap(name, (rules, parent) => listener(rules, publicChangeset(parent))),
  },
  keptExtras: {
    kind: "filter",
    checkResult: checkNames,
    connect: (repo, name, listener) => repo.hooks.keptExtras.tap(name, listener),
  },
  tags: {
    kind: "filter",
    checkResult(tags) {
      if (!(tags instanceof Map)) throw new TypeError("it gave no map of tags");
    },
    connect: (repo, name, listener) => repo.hooks.tags.tap(name, listener),
  },
  obsolescenceVerb: {
    kind: "filter",
    checkResult(verb) {
      if (typeof verb !== "string") throw new TypeError("it gave no word");
    },
    connect: (repo, name, listener) => repo.hooks.obsolescenceVerb.tap(name, listener),
  },
  wireCommands: {
    kind: "filter",
    checkResult(commands) {
      if (!Array.isArray(commands)) throw new TypeError("it gave no list of commands");
    },
    connect: (repo, name, listener) => repo.hooks.wireCommands.tap(name, listener),
  },
  ignoreRules: {
    kind: "filter",
    checkResult(tests) {
      if (!Array.isArray(tests)) throw new TypeError("it gave no list of tests");
    },
    connect: (repo, name, listener) => repo.hooks.ignoreRules.tap(name, listener),
  },
  capabilities: {
    kind: "filter",
    checkResult: checkNames,
    connect: (repo, name, listener) => repo.hooks.capabilities.tap(name, listener),
  },
};

/** Where the host's own points are reached. */
export interface HostSignals {
  readonly summary: AsyncSeriesHook<[Invocation]>;
  readonly repositoryOpened: SyncHook<[Repository]>;
  readonly cloneCreated: SyncHook<[Repository]>;
}

/** A listener is staged, so that an extension whose setup fails leaves none behind. */
export const HOST_POINTS: HookTable<
  { stage(tap: (signals: HostSignals) => void): void },
  Required<HostHooks>
> = {
  repositoryOpened: {
    kind: "series",
    connect: (host, name, listener) =>
      host.stage(({ repositoryOpened }) => repositoryOpened.tap(name, listener)),
  },
  cloneCreated: {
    kind: "series",
    connect: (host, name, listener) => host.stage(({ cloneCreated }) => cloneCreated.tap(name, listener)),
  },
  summary: {
    kind: "awaited",
    connect: (host, name, listener) =>
      host.stage(({ summary }) => summary.tapPromise(name, async (invocation) => listener(invocation))),
  },
};
