import { sortedText } from "@amalgam/base/bytes";
import { statIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { currentFolder, relativePaths } from "@amalgam/repo/working-copy/patterns";
import { v1Fields } from "@amalgam/store/dirstate/v1";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "complete the start of a tracked path, for shells",
  usage: "FILESPEC...",
  options: {
    full: { short: "f", type: "boolean", help: "complete whole paths, not just the next part" },
    normal: { short: "n", type: "boolean", help: "offer files that are committed" },
    added: { short: "a", type: "boolean", help: "offer added files" },
    removed: { short: "r", type: "boolean", help: "offer removed files" },
  },
  run({ repo, ui, args, options }) {
    const states =
      `${options.normal ? "nm" : ""}${options.added ? "a" : ""}${options.removed ? "r" : ""}` || "nmar";
    const completions = new Set<string>();
    for (const typed of args.length > 0 ? args : ["."]) {
      const absolute = resolve(currentFolder(repo), typed);
      const start = statIfExists(absolute)?.isDirectory() ? `${absolute}/` : absolute;
      if (!start.startsWith(`${repo.root}/`)) continue;
      const prefix = start.slice(repo.root.length + 1);
      for (const [path, entry] of repo.workingCopy.dirstate.entries) {
        if (!path.startsWith(prefix) || !states.includes(v1Fields(entry).state)) continue;
        const slash = options.full ? -1 : path.indexOf("/", prefix.length);
        completions.add(slash < 0 ? path : path.slice(0, slash));
      }
    }
    ui.write(`${sortedText(completions).map(relativePaths(repo)).join("\n")}\n`);
  },
});
