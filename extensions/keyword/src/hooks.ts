import type { Host, Repository, WrappedCall } from "amalgam-hg";
import { Expander, hasKeywordPatterns } from "./expander.ts";
import { planRefresh, refresh, shrinkCopies } from "./refresh.ts";

type Step = () => void;

/** Runs a command under the locks. `prepare` looks at the repository first, and gives what to do afterwards. */
function around(
  host: Host,
  command: string,
  prepare: (expander: Expander) => Step,
  applies = (_: WrappedCall) => true,
): void {
  host.wrapCommand(command, (next, call) => {
    const { repo } = call;
    if (!repo || !hasKeywordPatterns(repo) || call.options.dryRun || !applies(call)) return next(call);
    return repo.withLock(() => {
      const finish = prepare(new Expander(repo));
      return next(call).finally(finish);
    });
  });
}

/** A rollback puts the old dirstate back, so the parents move without a word. */
function undoExpansions(expander: Expander): Step {
  const { workingCopy } = expander.repo;
  const { id, files } = workingCopy.parent;
  return () => refresh(expander, workingCopy.parent.id === id ? [] : files);
}

export function followWorkingCopy(host: Host): void {
  // While some hunks are being committed, the files hold only those. They are whole again when that ends.
  const postponed = new WeakMap<Repository, Step[]>();
  const postponeRefreshes = ({ repo }: Expander): Step => {
    const steps: Step[] = [];
    postponed.set(repo, steps);
    return () => {
      postponed.delete(repo);
      for (const step of steps) step();
    };
  };

  host.hooks.repositoryOpened.tap("keyword", (repo) => {
    if (!hasKeywordPatterns(repo)) return;
    const expander = new Expander(repo);
    repo.hooks.expand.tap("keyword", (contents, file) => expander.expand(contents, file));
    repo.hooks.shrink.tap("keyword", (contents, file) => expander.shrink(contents, file));
    repo.hooks.parentsMoved.tap("keyword", (from, to) => {
      const step = planRefresh(expander, from, to);
      const waiting = postponed.get(repo);
      if (waiting) waiting.push(step);
      else step();
    });
  });
  around(host, "record", postponeRefreshes);
  around(host, "commit", postponeRefreshes, ({ options }) => Boolean(options.interactive));
  around(host, "rollback", undoExpansions);
  for (const command of ["copy", "rename"]) around(host, command, (expander) => () => shrinkCopies(expander));
}
