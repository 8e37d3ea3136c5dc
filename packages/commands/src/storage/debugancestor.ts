import { HgError } from "@amalgam/base/errors";
import { commonAncestor } from "@amalgam/store/revlog/graph";
import type { Revlog } from "@amalgam/store/revlog/revlog";
import { defineBuiltin } from "../definition/define.ts";
import { openRevlogFile, revisionIn } from "./revlog-choice.ts";

export default defineBuiltin({
  summary: "print the common ancestor of two revisions",
  description: "They are changesets, or revisions of the revlog whose index file is given.",
  usage: "[INDEX] REV1 REV2",
  repository: "optional",
  run(call) {
    const { repo, ui, args } = call;
    const show = (revlog: Revlog, find: (symbol: string) => number) => {
      const [left, right] = args.slice(-2).map(find);
      const rev = commonAncestor(revlog, left, right);
      ui.write(`${rev}:${revlog.id(rev)}\n`);
    };
    if (args.length === 3) {
      const revlog = openRevlogFile(call, args[0]);
      show(revlog, (symbol) => revisionIn(revlog, symbol));
    } else if (args.length !== 2) {
      throw new HgError("abort", "either two or three arguments required");
    } else if (repo) {
      show(repo.changelog, (symbol) => repo.lookup(symbol).rev);
    } else {
      throw new HgError("abort", "there is no Mercurial repository here (.hg not found)");
    }
  },
});
