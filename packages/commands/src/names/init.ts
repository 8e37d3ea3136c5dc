import { resolve } from "node:path";
import { createRepository } from "@amalgam/repo/create";
import { defineBuiltin } from "../define.ts";

export default defineBuiltin({
  summary: "create a repository",
  usage: "[-e CMD] [--remotecmd CMD] [DEST]",
  description:
    "Makes an empty repository in DEST, which is the current folder by default and is created if it is missing.",
  arguments: { max: 1 },
  repository: "none",
  run({ ui, config, args: [destination = "."] }) {
    createRepository(resolve(ui.cwd, destination), config, { shownPath: destination });
  },
});
