import { tagFileIds } from "@amalgam/repo/names/tags/global";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "bring the branch and tag caches up to date",
  run({ repo }) {
    repo.withLocks(() => {
      repo.branches.warmCaches();
      tagFileIds(repo, repo.visibility.heads("all"));
      for (const view of ["all", "served"] as const) repo.withView(view, () => repo.tags.list());
    });
  },
});
