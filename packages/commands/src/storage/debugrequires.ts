import { sortedText } from "@amalgam/base/bytes";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "list the features that a program needs to use this repository",
  arguments: { max: 0 },
  run({ repo, ui }) {
    for (const name of sortedText(repo.requirements)) ui.write(`${name}\n`);
  },
});
