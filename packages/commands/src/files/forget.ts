import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import type { Matcher } from "@amalgam/match/matcher";
import { forgetFiles } from "@amalgam/repo/tracking/track";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { realPathOf } from "@amalgam/repo/working-copy/stand-in-patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { dryRunOptions, patternOptions } from "../definition/option-groups.ts";
import { partsOf, selectAcross, skipForeign } from "../nested/parts.ts";
import { notingBadPaths } from "./selection.ts";

const ANSWERS = `y - yes, forget this file
n - no, skip this file
s - skip remaining files
a - include all remaining files
? - ? (display help)
`;

function askWhich(ui: Ui, paths: readonly string[], display: (path: string) => string): string[] {
  const ask = (path: string) => {
    for (;;) {
      const answer = ui.choose(`forget ${display(path)} [Ynsa?]`, ["y", "n", "s", "a", "?"], "y");
      if (answer !== "?") return answer;
      ui.write(ANSWERS);
    }
  };
  const chosen: string[] = [];
  for (const [index, path] of paths.entries()) {
    const answer = ask(path);
    if (answer === "a") return [...chosen, ...paths.slice(index)];
    if (answer === "s") break;
    if (answer === "y") chosen.push(path);
  }
  return chosen;
}

/** Tells whether every named file was tracked. */
function forget(
  repo: WorkingRepository,
  matcher: Matcher,
  display: (path: string) => string,
  options: { readonly interactive?: boolean; readonly dryRun?: boolean },
): boolean {
  const { ui, workingCopy } = repo;
  let succeeded = true;
  const { modified, added, deleted, clean } = workingCopy.status({ matcher, clean: true });
  for (const path of matcher.files) {
    if (workingCopy.dirstate.get(path) || workingCopy.files.isDirectory(path)) continue;
    if (workingCopy.files.exists(path)) ui.warn(`not removing ${display(path)}: file is already untracked\n`);
    succeeded = false;
  }
  const tracked = sortedText([...modified, ...added, ...deleted, ...clean]);
  const paths = options.interactive ? askWhich(ui, tracked, display) : tracked;
  for (const path of paths) {
    if (ui.verbose || options.interactive || !matcher.names(path)) {
      ui.status(`removing ${display(path)}\n`, "ui.addremove.removed");
    }
  }
  if (!options.dryRun) forgetFiles(repo, paths);
  return succeeded;
}

export default defineBuiltin({
  summary: "stop tracking files, and leave them on disk",
  description: `The next commit no longer has the files; earlier changesets keep them. 'hg remove' deletes them as
well, and 'hg add' tracks them again.`,
  usage: "[OPTION]... FILE...",
  options: {
    interactive: { short: "i", type: "boolean", help: "ask about each file" },
    ...patternOptions,
    ...dryRunOptions,
  },
  inferRepository: true,
  run(call) {
    const { repo, session, args, options } = call;
    if (args.length === 0) throw new HgError("input", "no files specified");
    atMostOneOf(options, "dryRun", "interactive");
    return repo.withWorkingCopyLock(() => {
      const show = pathDisplay(repo, true);
      const [matcher, badPaths] = notingBadPaths(selectAcross(repo.workingCopy, call));
      const outcomes = partsOf(session, repo.workingCopy, matcher, { into: "below", innerFirst: true }).map(
        (part) => {
          if (part.foreign) return !skipForeign(session, part, "forget");
          const own = part.session.repo;
          return own.withWorkingCopyLock(() =>
            forget(own, part.matcher, (path) => show(part.prefix + realPathOf(own, path)), options),
          );
        },
      );
      return badPaths.length > 0 || outcomes.includes(false) ? 1 : 0;
    });
  },
});
