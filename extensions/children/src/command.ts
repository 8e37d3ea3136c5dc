import { type Changeset, defineCommand, HgError, platform, type Repository } from "amalgam-hg";

/** The changesets that next changed the version of a file which this one has. */
function nextChanges(repo: Repository, changeset: Changeset, name: string): Changeset[] {
  const { relative, resolve } = platform.paths;
  // Mercurial reads the name from the root, and users type it from where they are.
  const file = changeset.file(relative(repo.root, resolve(repo.ui.cwd, name))) ?? changeset.file(name);
  if (!file) throw new HgError("storage", `${name}@${changeset.id}: not found in manifest`);
  return repo.nextChanges(changeset, file.path);
}

export default defineCommand({
  name: "children",
  summary: "show the children of a changeset",
  usage: "[-r REV] [FILE]",
  description: `With FILE, shows the changesets that made the next versions of that file instead. Without it, this is
'hg log -r "children(REV)"'.`,
  options: {
    rev: { short: "r", type: "string", valueName: "REV", default: ".", help: "the changeset to start from" },
    style: { type: "string", valueName: "STYLE", advanced: true, help: "format with a style's map file" },
    template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format with a template" },
  },
  arguments: { max: 1 },
  run({ repo, options: { rev, style, template }, args: [name] }) {
    const changeset = repo.changeset(rev || ".");
    repo.print(name ? nextChanges(repo, changeset, name) : changeset.children, { style, template });
  },
});
