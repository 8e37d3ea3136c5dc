import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "change the working copy's parents and nothing else",
  description: `This is for conversion tools. Neither the files nor what is known of them is brought up to date, so
status can be wrong afterwards, and a commit can record a wrong history.`,
  usage: "REV1 [REV2]",
  arguments: { min: 1, max: 2 },
  run({ repo, queries, args }) {
    const [first, second] = [queries.single(args[0]), queries.single(args[1], "null")];
    repo.withWorkingCopyLock(() => repo.workingCopy.setParents(first.id, second.id));
  },
});
