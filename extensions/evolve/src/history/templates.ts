import { type Changeset, findChangesets, type Host, type Repository } from "amalgam-hg";
import { clause, originsOf, periodOf, rewritingVerb, summaryOf } from "./changes.ts";

function describeOrigins(changeset: Changeset, repo: Repository): string[] {
  const { ui } = repo;
  const isInView = (id: string) => repo.find(id) !== undefined && repo.query`present(${id})`.length > 0;
  return originsOf(repo, changeset.id, isInView).map((change) => {
    const summary = summaryOf(repo, change);
    const names = findChangesets(repo, change.others).map(({ rev, shortId }) => `${rev}:${shortId}`);
    const namesUsers = ui.verbose || (!ui.quiet && `${summary.users}` !== ui.toLocal(ui.username()));
    const [from, to] = ui.verbose ? periodOf(repo, summary, "isodate") : [];
    const period = to ? ` (between ${from} and ${to})` : from ? ` (at ${from})` : "";
    const users = clause("by", namesUsers ? summary.users : []);
    return `${summary.verb}${clause("using", summary.operations)}${clause("from", names)}${users}${period}`;
  });
}

export function addTemplates({ templates, hooks }: Host): void {
  templates.addKeyword({
    name: "obsorigin",
    help: "How it came from its visible predecessors.",
    value: describeOrigins,
  });
  for (const [name, keyword] of [
    ["precursors", "predecessors"],
    ["troubles", "instabilities"],
  ]) {
    const value = (changeset: Changeset, repo: Repository) =>
      repo.render(`{${keyword}}`, changeset).split(" ").filter(Boolean);
    templates.addKeyword({ name, help: `An older name of {${keyword}}.`, value });
  }
  templates.addKeyword({
    name: "successors",
    help: "An older name of {successorssets}.",
    value: (changeset, repo) => repo.render("{successorssets}", changeset),
  });
  hooks.repositoryOpened.tap("evolve", (repo) =>
    repo.hooks.obsolescenceVerb.tap("evolve", (verb, metadata) =>
      verb === "rewritten" ? rewritingVerb(metadata) : verb,
    ),
  );
}
