import { Directory } from "@amalgam/base/platform/directory";
import { FileSystemTraits } from "@amalgam/base/platform/file-system-traits";
import { tryHardLink } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { withTemporaryFolder } from "@amalgam/base/platform/temporary";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "find out what a folder's file system can do",
  usage: "[PATH]",
  repository: "none",
  arguments: { max: 1 },
  run: ({ ui, args: [path = "."] }) =>
    withTemporaryFolder(resolve(ui.cwd, path), ".hg-trial-", (name) => {
      const folder = new Directory(name);
      const traits = new FileSystemTraits(folder);
      folder.write("file", "");
      const findings = {
        path,
        "mounted on": "(unknown)",
        exec: traits.hasExecutableBit,
        fstype: "(unknown)",
        symlink: traits.hasSymbolicLinks,
        hardlink: tryHardLink(folder.pathOf("file"), folder.pathOf("link")),
        "case-sensitive": !folder.exists("FILE"),
      };
      for (const [label, value] of Object.entries(findings))
        ui.write(`${label}: ${typeof value === "string" ? value : value ? "yes" : "no"}\n`);
    }),
});
