import { defineExtension, type Repository } from "amalgam-hg";
import type { Trait } from "./log.ts";
import { Recorder } from "./recorder.ts";

/** These turn uncommitted changes into history or back, and leave the files as they are. */
const KEEPS_FILES = ["commit", "amend", "record", "uncommit", "unamend", "absorb"];

export default defineExtension({
  name: "undo",
  summary: "reverse the last local operation, and redo it",
  description: `Every command that changes changesets, phases, bookmarks or the checkout is recorded under \
.hg/operations, with a copy of whatever it strips. undo.limit is the number of operations that are kept.`,
  setup(host) {
    const recorders = new WeakMap<Repository, Recorder>();
    host.configItems.add({ section: "undo", name: "limit", type: "integer", default: 100 });
    host.hooks.repositoryOpened.tap("undo", (repo) => void recorders.set(repo, new Recorder(repo)));
    host.commands.addLazy({
      name: "undo",
      load: async () => ({ default: (await import("./commands.ts")).undo }),
    });
    host.commands.addLazy({
      name: "redo",
      load: async () => ({ default: (await import("./commands.ts")).redo }),
    });

    const describeAs = (command: string, traitOf: (options: Record<string, unknown>) => Trait | undefined) =>
      host.wrapCommand(command, (next, call) => {
        if (call.repo) recorders.get(call.repo)?.describeAs(traitOf(call.options));
        return next(call);
      });
    for (const command of KEEPS_FILES) describeAs(command, () => "keeps-files");
    for (const command of ["strip", "debugstrip"])
      describeAs(command, ({ keep }) => (keep ? "keeps-files" : undefined));
    for (const command of ["undo", "redo"]) {
      host.wrapCommand(command, (next, call) => {
        const recorder = call.repo && recorders.get(call.repo);
        return recorder ? recorder.without(() => next(call)) : next(call);
      });
    }
    host.wrapCommand("push", async (next, call) => {
      const recorder = call.repo && recorders.get(call.repo);
      recorder?.describeAs("remote");
      const exitCode = await next(call);
      if (exitCode === 0) recorder?.record({ type: "pushed" });
      return exitCode;
    });
  },
});
