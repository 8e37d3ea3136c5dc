import { explainInstabilities } from "@amalgam/repo/evolution/fates";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "explain why a changeset is an orphan or divergent",
  usage: "REV",
  arguments: { min: 1, max: 1 },
  run({ repo, ui, queries, args }) {
    for (const { instability, divergent, reason, id } of explainInstabilities(
      repo,
      queries.single(args[0]).rev,
    )) {
      const rivals = divergent.map((rival) => `${rival} (${repo.changeset(rival).phaseName}) `).join("");
      ui.write(`${instability}: ${rivals}${reason} ${id}\n`);
    }
  },
});
