// What add, clone and log gain.
import { HgError, type Host, platform, type Repository } from "amalgam-hg";
import { ownRules, setRules } from "./change.ts";
import { REQUIREMENT, RULES_FILE, type SparseCheckout } from "./checkout.ts";
import { formatRules, fromRoot, isEmpty, NO_RULES, union } from "./rules.ts";

type CheckoutOf = (repo: Repository) => SparseCheckout;

export function extendAdd(host: Host, checkoutOf: CheckoutOf): void {
  const optionsOf = host.commands.addOptions("add", {
    sparse: { short: "s", type: "boolean", help: "make the files' folders part of the sparse checkout" },
  });
  host.wrapCommand("add", (next, call) => {
    const { repo, ui, args } = call;
    if (!repo || !optionsOf(call).sparse) return next(call);
    if (call.options.dryRun) throw new HgError("input", "cannot specify both --sparse and --dry-run");
    const checkout = checkoutOf(repo);
    const { dirname, relative, resolve } = platform.paths;
    // A file in the root stands for itself, since its folder is everything.
    const folderOf = (path: string) => (path.includes("/") ? dirname(path) : path);
    const include = args.map((name) => {
      const typed = name.startsWith("/") ? relative(ui.cwd, resolve(ui.cwd, name)) : name;
      const rule = folderOf(fromRoot(repo, ui.cwd, typed));
      // A rule is a glob or a comment, where the argument was a plain name.
      return /^#|[*?[{\\]/.test(rule) && !/^\w+:/.test(name) ? `path:${rule}` : rule;
    });
    // A first inclusion would take all other files away.
    if (checkout.rulesAt(repo.workingCopy.parent).include.length > 0)
      repo.withLock(() => setRules(checkout, union(ownRules(checkout), { ...NO_RULES, include }), false));
    return next(call);
  });
}

export function extendClone(host: Host): void {
  const optionsOf = host.commands.addOptions("clone", {
    enableProfile: { type: "list", valueName: "FILE", help: "check out what this sparse profile chooses" },
    include: { type: "list", valueName: "PATTERN", help: "check out only the files that match" },
    exclude: { type: "list", valueName: "PATTERN", help: "leave out the files that match" },
  });
  let wanted = NO_RULES;
  host.wrapCommand("clone", async (next, call) => {
    const { enableProfile: profiles, include, exclude } = optionsOf(call);
    // With the narrow extension's flags, the patterns are that one's.
    wanted =
      call.options.narrow || call.options.narrowspec
        ? { ...NO_RULES, profiles }
        : { profiles, include, exclude };
    if (!isEmpty(wanted) && call.args[1] && call.repositories?.locate(call.args[1]).isRemote)
      throw new HgError("input", "cannot make a sparse checkout on another machine");
    try {
      return await next(call);
    } finally {
      wanted = NO_RULES;
    }
  });
  host.hooks.cloneCreated?.tap("sparse", (repo) => {
    if (isEmpty(wanted)) return;
    const [profiles, include, exclude] = [wanted.profiles, wanted.include, wanted.exclude].map((patterns) =>
      patterns.map((pattern) => fromRoot(repo, repo.root, pattern)),
    );
    repo.storage.setRequirement(REQUIREMENT, true);
    repo.metadata.write(RULES_FILE, formatRules({ profiles, include, exclude }));
  });
}

export function extendLog(host: Host, checkoutOf: CheckoutOf): void {
  host.revsets.add({
    name: "sparse",
    help: "sparse(): The changesets that change a file of the sparse checkout.",
    matcher(repo) {
      const [rules] = checkoutOf(repo).checkoutRulesAt(repo.workingCopy.parent);
      const matches = repo.matcher({ include: rules?.include, exclude: rules?.exclude });
      return ({ files }) => files.some(matches);
    },
  });
  const optionsOf = host.commands.addOptions("log", {
    sparse: { type: "boolean", help: "show only changesets that change a file of the sparse checkout" },
  });
  host.wrapCommand("log", (next, call) => {
    if (!optionsOf(call).sparse) return next(call);
    const { rev, follow, followFirst, lineRange } = call.options as {
      rev: string[];
      follow?: boolean;
      followFirst?: boolean;
      lineRange: string[];
    };
    if (followFirst || (follow && call.args.length + lineRange.length > 0))
      throw new HgError("input", "--sparse cannot be combined with --follow-first, or with following files");
    const given = rev.map((revset) => `(${revset})`).join(" or ");
    const chosen = follow ? `reverse(::(${given || "."}))` : given || "reverse(all())";
    return next({ ...call, options: { ...call.options, follow: false, rev: [`(${chosen}) and sparse()`] } });
  });
}
