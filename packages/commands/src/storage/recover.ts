import { recover } from "@amalgam/repo/recovery/recovery";
import { defineBuiltin } from "../definition/define.ts";
import { verifyRepository } from "./verify-repository.ts";

export default defineBuiltin({
  summary: "clean up after an interrupted transaction",
  description: `When a process dies in the middle of a commit, a pull or another change, later commands ask for this
one. It puts the store back as it was before that change.

Exits with 1 if there was nothing to recover, or if --verify finds an error.`,
  options: { verify: { type: "boolean", help: "verify the repository afterwards" } },
  arguments: { max: 0 },
  run({ repo, ui, options }) {
    if (!recover(repo)) {
      ui.warn("no interrupted transaction available\n");
      return 1;
    }
    if (options.verify) return verifyRepository(repo);
    ui.warn("(verify step skipped, run `hg verify` to check your repository content)\n");
    return 0;
  },
});
