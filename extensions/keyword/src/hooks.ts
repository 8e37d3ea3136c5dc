import type { Host, Repository, WrappedCall } from "amalgam-hg";
import { Expander, hasKeywordPatterns } from "./expander.ts";
import { planRefresh, shrinkCopies } from "./refresh.ts";
import { StaleFiles } from "./stale-files.ts";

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
    const stale = new StaleFiles(expander);
    repo.hooks.expand.tap("keyword", (contents, file) => {
      stale.noteWritten(file);
      return expander.expand(contents, file);
    });
    repo.hooks.shrink.tap("keyword", (contents, file) => expander.shrink(contents, file));
    repo.hooks.parentsMoved.tap("keyword", (from, to) => {
      const step = planRefresh(expander, from, to, (paths) => stale.forget(paths));
      const waiting = postponed.get(repo);
      if (waiting) waiting.push(step);
      else step();
    });
  });
  around(host, "record", postponeRefreshes);
  around(host, "commit", postponeRefreshes, ({ options }) => Boolean(options.interactive));
  for (const command of ["copy", "rename"]) around(host, command, (expander) => () => shrinkCopies(expander));
}
