import { defineExtension, OPERATION_HISTORY, type Repository } from "amalgam-hg";
import { copyForUnshare } from "./log/shares.ts";
import { Recorder } from "./recording/recorder.ts";

const NAME = "undo";

/** A command that takes no lock never loads the recorder. */
function listen(repo: Repository, recorder: () => Recorder | undefined): void {
  const { hooks } = repo;
  hooks.afterLock.tap(NAME, (kind) => recorder()?.afterLock(kind));
  hooks.beforeUnlock.tap(NAME, (kind) => recorder()?.beforeUnlock(kind));
  hooks.beforeRemoval.tap(NAME, (removal) => recorder()?.beforeRemoval(removal));
  hooks.dataChanged.tap(NAME, (changes) => recorder()?.noteData(changes));
  hooks.beforeDelivery.tap(NAME, (delivery) => recorder()?.beforeDelivery(delivery));
  hooks.beforeTrackingChange.tap(NAME, () => recorder()?.notes?.noteTracking());
  hooks.beforeCheckout.tap(NAME, (checkout) => recorder()?.notes?.noteCheckout(checkout));
  hooks.beforeFileChange.tap(NAME, (path, state) => {
    if (state !== "untracked") recorder()?.notes?.noteFile(path, state === "committed");
  });
  hooks.eventNamed("pretxnopen").tap(NAME, ({ txnname }) => recorder()?.noteTransaction(txnname));
  // Any lock makes a working copy known to the log, so that an undo elsewhere can look out for it.
  hooks.shared.tap(NAME, () => repo.withLock(() => {}));
  hooks.beforeUnshare.tap(NAME, () => copyForUnshare(repo));
}

export default defineExtension({
  name: NAME,
  summary: "reverse the last local operation, and redo it",
  description: `Whatever changes changesets, phases, bookmarks or the checkout is recorded in the store, with a copy \
of what it strips. undo.limit is the number of operations that are kept, and undo.keep-days is how long their copies \
outlive them.`,
  lastingFiles: ["store/operation-log", "operations", "strip-backup"],
  setup(host) {
    const recorders = new WeakMap<Repository, Recorder>();
    const reversing = new WeakSet<Repository>();
    host.configItems.add(
      { section: NAME, name: "limit", type: "integer", default: 100 },
      { section: NAME, name: "keep-days", type: "integer", default: 30 },
    );
    host.hooks.repositoryOpened.tap(NAME, (repo) =>
      listen(repo, () => {
        if (!reversing.has(repo) && !recorders.has(repo)) recorders.set(repo, new Recorder(repo));
        return recorders.get(repo);
      }),
    );
    host.contribute(OPERATION_HISTORY, async (repo) => (await import("./log/history.ts")).historyOf(repo));
    for (const name of ["undo", "redo"] as const) {
      host.commands.addLazy({ name, load: async () => ({ default: (await import("./commands.ts"))[name] }) });
      // These are no operations themselves, and what follows them starts a new one.
      host.wrapCommand(name, async (next, call) => {
        if (!call.repo) return next(call);
        recorders.delete(call.repo);
        reversing.add(call.repo);
        try {
          return await next(call);
        } finally {
          reversing.delete(call.repo);
        }
      });
    }
  },
});
