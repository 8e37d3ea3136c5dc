// Notes, a namespace, a veto, the hook after a rewrite, a lasting file and the platform.
import { COMMIT_FLAGS, defineExtension, HgError, type Namespace, platform, type Repository } from "amalgam-hg";

const buildsOf = (repo: Repository) => repo.notes<string>("builds");

function namespaceOf(repo: Repository): Namespace {
  const builds = buildsOf(repo);
  const all = () => repo.query`all()`;
  return {
    name: "builds",
    itemName: "build",
    list: () => all().flatMap((changeset) => builds.get(changeset) ?? []),
    namesOf: (changeset) => [builds.get(changeset) ?? []].flat(),
    find: (name) => all().filter((changeset) => builds.get(changeset) === name),
  };
}

function watch(repo: Repository): void {
  const namespace = namespaceOf(repo);
  repo.hooks.namespaces.tap("builds", (others) => [...others, namespace]);
  repo.hooks.beforeRewrite.tap("builds", (changesets, verb) => {
    if (changesets.some((changeset) => buildsOf(repo).get(changeset) === "shipped"))
      throw new HgError("state", `cannot ${verb} what has been shipped`);
  });
  repo.hooks.afterRewrite.tap("builds", (replacements, operation) => {
    repo.metadata.append("builds.log", `${operation} ${replacements.length}\n`);
  });
}

export default defineExtension({
  name: "builds",
  apiVersion: 3,
  lastingFiles: ["builds.log"],
  setup(host) {
    host.hooks.repositoryOpened.tap("builds", watch);
    host.commands.add({
      name: "build",
      summary: "commit, and name the result",
      options: COMMIT_FLAGS,
      arguments: { min: 1, max: 1 },
      run({ repo, options, args: [name] }) {
        const built = repo.commit({ ...repo.parseCommitFlags(options), addRemove: true });
        if (!built) return 1;
        buildsOf(repo).set(built, name);
        platform.files.write(platform.paths.resolve(repo.root, "../last-build"), `${name}\n`);
        return 0;
      },
    });
  },
});
