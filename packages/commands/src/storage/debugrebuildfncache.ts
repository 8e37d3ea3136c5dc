import { surveyFncache } from "@amalgam/store/recovery/rebuild-fncache";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "repair the list of the store's files",
  options: { onlyData: { type: "boolean", help: "look only for missing data files, which is much faster" } },
  arguments: { max: 0 },
  run({ repo, ui, options }) {
    repo.withLock(() => {
      const { fncache } = repo.store.files;
      if (!fncache) {
        ui.warn("(not rebuilding fncache because repository does not support fncache)\n");
        return;
      }
      const { wanted, added, removed, isDamaged } = surveyFncache(repo.store, ui, options.onlyData ?? false);
      for (const name of removed) ui.write(`removing ${name}\n`);
      for (const name of added) ui.write(`adding ${name}\n`);
      const differs = added.length + removed.length > 0;
      ui.write(
        differs
          ? `${added.length} items added, ${removed.length} removed from fncache\n`
          : "fncache already up to date\n",
      );
      if (differs || isDamaged)
        repo.transaction("fncache", (transaction) => fncache.replace(wanted, transaction));
    });
  },
});
