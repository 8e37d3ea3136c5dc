import { defineExtension, type Repository } from "amalgam-hg";
import { BORROWED_FILE, REQUIREMENT, RULES_FILE, SparseCheckout } from "./checkout.ts";
import { extendAdd, extendClone, extendLog } from "./other-commands.ts";

const NAME = "sparse";

function listen(checkout: SparseCheckout): void {
  const { hooks, ui } = checkout.repo;
  hooks.checkoutRules.tap(NAME, (rules, parent) => [...rules, ...checkout.checkoutRulesAt(parent)]);
  hooks.beforeBorrowing.tap(NAME, (paths) => {
    checkout.borrow(paths);
    ui.status(`temporarily included ${paths.length} file(s) in the sparse checkout for merging\n`);
  });
  hooks.parentsMoved.tap(NAME, (from) => checkout.settle(from));
  // An update that discards changes need not move the parent.
  hooks.eventNamed("update").tap(NAME, () => checkout.settle());
}

export default defineExtension({
  name: NAME,
  summary: "check out only some of the files",
  description: `'hg debugsparse' chooses the files that are on the disk. The others stay in the history and in every new \
changeset. One that a merge has to change is checked out until the working copy is clean again.

The rules are in .hg/sparse, and a profile is a tracked file of the same form:

    %include tools/base.sparse
    [include]
    src/editor
    [exclude]
    src/editor/**.png

Patterns are globs from the root, unless they have a prefix. An exclusion wins, and without inclusions every file is \
included. Set sparse.missingwarning to false to hear nothing of a profile that a changeset lacks.`,
  lastingFiles: [RULES_FILE, BORROWED_FILE],
  setup(host) {
    const checkouts = new WeakMap<Repository, SparseCheckout>();
    const checkoutOf = (repo: Repository) => {
      const checkout = checkouts.get(repo) ?? new SparseCheckout(repo);
      checkouts.set(repo, checkout);
      return checkout;
    };
    host.requirements.add(REQUIREMENT);
    host.hooks.repositoryOpened.tap(NAME, (repo) => listen(checkoutOf(repo)));
    host.commands.addLazy({
      name: "debugsparse",
      load: async () => ({ default: (await import("./command.ts")).debugsparse(checkoutOf) }),
    });
    extendAdd(host, checkoutOf);
    extendClone(host);
    extendLog(host, checkoutOf);
  },
});
