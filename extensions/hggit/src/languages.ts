import { HgError, type Host, type RevsetArguments } from "amalgam-hg";
import type { MirrorOf } from "./mirror/mirror.ts";

function requireArguments({ length }: RevsetArguments, counts: readonly number[], message: string): void {
  if (!counts.includes(length)) throw new HgError("parse", message);
}

export function addLanguages(host: Host, mirrorOf: MirrorOf): void {
  host.templates.addKeyword({
    name: "gitnode",
    help: "The id of the changeset's Git commit, if it has come from Git or gone there.",
    value: ({ id }, repo) => mirrorOf(repo).map.commitOf(id) ?? "",
  });
  host.revsets.add({
    name: "fromgit",
    help: "The changesets that have a Git commit.",
    matcher(repo, args) {
      requireArguments(args, [0], "fromgit takes no arguments");
      const { map } = mirrorOf(repo);
      return ({ id }) => map.commitOf(id) !== undefined;
    },
  });
  host.revsets.add({
    name: "gitnode",
    help: "The changeset of the Git commit whose id starts with the argument.",
    matcher(repo, args) {
      requireArguments(args, [1], "gitnode takes one argument");
      const prefix = args.string(0);
      const entries = mirrorOf(repo).map.entries();
      const found = entries.filter(
        ([commit, changeset]) => commit.startsWith(prefix) && repo.find(changeset),
      );
      if (new Set(found.map(([commit]) => commit)).size > 1)
        throw new HgError("input", `git-mapfile@${prefix}: ambiguous identifier`);
      return ({ id }) => found.some(([, changeset]) => changeset === id);
    },
  });
  host.revsets.add({
    name: "gittag",
    help: "The changesets with a Git tag, or with one that fits a name or a pattern.",
    matcher(repo, args) {
      requireArguments(args, [0, 1], "gittag takes one or no arguments");
      const pattern = args.length > 0 ? args.string(0) : "re:";
      const fits = repo.namePattern(pattern);
      const ids = new Set([...mirrorOf(repo).tags()].filter(([name]) => fits(name)).map(([, id]) => id));
      if (ids.size === 0 && !pattern.startsWith("re:"))
        throw new HgError("input", `git tag '${pattern.replace(/^literal:/, "")}' does not exist`);
      return ({ id }) => ids.has(id);
    },
  });
}
