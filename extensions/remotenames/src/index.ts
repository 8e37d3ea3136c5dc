import { defineExtension, HgError, type Namespace, type Repository, type RevsetArguments } from "amalgam-hg";
import { remoteNamespaces } from "./namespaces.ts";
import { recordNames } from "./record.ts";

const NAME = "remotenames";

/** Each is a template keyword, and all but the last a revset too. */
const WORDS = [
  {
    name: NAME,
    itemName: "remotename",
    from: ["remotebookmarks", "remotebranches"],
    what: "bookmarks and branches",
  },
  { name: "remotebookmarks", itemName: "remotebookmark", from: ["remotebookmarks"], what: "bookmarks" },
  { name: "remotebranches", itemName: "remotebranch", from: ["remotebranches"], what: "branches" },
  {
    name: "hoistednames",
    itemName: "hoistedname",
    from: ["hoistednames"],
    what: "bookmarks that need no prefix",
  },
];

function namedIds(repo: Repository, namespaces: readonly Namespace[], args: RevsetArguments): Set<string> {
  if (args.length > 1) throw new HgError("parse", "only one argument accepted");
  const pattern = args.length > 0 ? args.string(0) : "re:";
  const fits = repo.namePattern(pattern);
  const named = namespaces.flatMap(({ list, find }) => list().filter(fits).flatMap(find));
  if (named.length === 0 && !pattern.startsWith("re:"))
    throw new HgError("input", `remote name '${pattern.replace(/^literal:/, "")}' does not exist`);
  return new Set(named.map(({ id }) => id));
}

export default defineExtension({
  name: NAME,
  summary: "show where other repositories had their bookmarks and branches",
  description: `Each pull, push and clone notes them, as PATH/NAME with the name from [paths]. They are shown in the log, and name
changesets anywhere, as in 'hg rebase -d default/stable'.`,
  setup(host) {
    host.configItems.add(
      {
        section: NAME,
        name: "bookmarks",
        type: "boolean",
        default: true,
        help: "Whether remote bookmarks are names.",
      },
      {
        section: NAME,
        name: "branches",
        type: "boolean",
        default: true,
        help: "Whether remote branches are.",
      },
      {
        section: NAME,
        name: "hoistedpeer",
        type: "string",
        default: "default",
        help: "The path whose bookmarks also work with no prefix.",
      },
    );
    const known = new WeakMap<Repository, Namespace[]>();
    const namespacesOf = (repo: Repository) => {
      const namespaces = known.get(repo) ?? remoteNamespaces(repo);
      known.set(repo, namespaces);
      return namespaces;
    };
    host.hooks.repositoryOpened.tap(NAME, (repo) => {
      const { hooks } = repo;
      hooks.namespaces.tap(NAME, (earlier) => [...earlier, ...namespacesOf(repo)]);
      // Under a lock, changesets may have been stripped or hidden.
      hooks.beforeUnlock.tap(NAME, () => void known.delete(repo));
      hooks.afterExchange.tap(NAME, async (other) => {
        if (!repo.config.boolean("experimental", NAME)) await recordNames(repo, other);
        known.delete(repo);
      });
    });
    for (const { name, itemName, from, what } of WORDS) {
      const chosen = (repo: Repository) => namespacesOf(repo).filter((each) => from.includes(each.name));
      host.templates.addKeyword({
        name,
        itemName,
        help: `The remote ${what} that are on it.`,
        value: (changeset, repo) => chosen(repo).flatMap(({ namesOf }) => namesOf(changeset)),
      });
      if (name === "hoistednames") continue;
      host.revsets.add({
        name,
        help: `${name}([pattern]): The changesets of the remote ${what} that match the pattern, or of all.`,
        matcher(repo, args) {
          const ids = namedIds(repo, chosen(repo), args);
          return ({ id }) => ids.has(id);
        },
      });
    }
  },
});
