import { purge } from "@amalgam/repo/tracking/purge";
import { defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { patternOptions } from "../definition/option-groups.ts";
import { selectFiles } from "./selection.ts";

export default defineBuiltin({
  summary: "delete files that are not tracked",
  description: `Deletes the files that 'hg status' marks with '?', and empty directories. Tracked and added files are
never touched, and ignored ones only on request.

What is deleted cannot be brought back, so look at --print first. The command asks before it deletes anything,
unless --no-confirm is given or 'purge' is listed in [extensions].`,
  usage: "[OPTION]... [DIR]...",
  options: {
    abortOnErr: { short: "a", type: "boolean", help: "stop at the first thing that cannot be deleted" },
    all: { type: "boolean", help: "delete ignored files as well" },
    ignored: { short: "i", type: "boolean", help: "delete only ignored files" },
    dirs: { type: "boolean", help: "delete only empty directories" },
    files: { type: "boolean", help: "delete only files" },
    print: { short: "p", type: "boolean", help: "list what would be deleted, and delete nothing" },
    print0: { short: "0", type: "boolean", help: "like --print, with a NUL after each name" },
    confirm: { type: "boolean", help: "ask before deleting" },
    ...patternOptions,
  },
  run({ repo, ui, config, args, options }) {
    atMostOneOf(options, "all", "ignored");
    const dryRun = options.print || options.print0;
    const isExtensionOn = ["purge", "hgext.purge"].some(
      (name) => !config.string("extensions", name, "!").startsWith("!"),
    );
    const paths = repo.withWorkingCopyLock(() =>
      purge(repo, selectFiles(repo.workingCopy, { args, options }), {
        unknown: !options.ignored,
        ignored: Boolean(options.all || options.ignored),
        files: options.files || !options.dirs,
        emptyDirectories: options.dirs || !options.files,
        abortOnError: options.abortOnErr,
        confirm: options.confirm ?? !isExtensionOn,
        dryRun,
      }),
    );
    if (dryRun) for (const path of paths) ui.write(path + (options.print0 ? "\0" : "\n"));
  },
});
