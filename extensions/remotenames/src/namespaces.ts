import { type Changeset, compareText, type Namespace, type Repository } from "amalgam-hg";
import { type Kind, readEntries } from "./record.ts";

type Targets = ReadonlyMap<string, Changeset>;

/** By `REMOTE/NAME`. Of a branch's heads, the last that is open stands for it. */
function targetsOf(repo: Repository, kind: Kind): Targets {
  const targets = new Map<string, Changeset>();
  for (const { id, remote, name } of readEntries(repo, kind)) {
    const changeset = repo.find(id);
    if (changeset && !changeset.hidden && !(kind === "branches" && "close" in changeset.extra))
      targets.set(`${remote}/${name}`, changeset);
  }
  return targets;
}

/** The record is read when a name is first asked for. */
function namespace(
  description: Omit<Namespace, "list" | "namesOf" | "find">,
  read: () => Targets,
): Namespace {
  let targets: Targets | undefined;
  const namesById = new Map<string, string[]>();
  const load = () => {
    if (targets) return targets;
    targets = new Map([...read()].sort(([left], [right]) => compareText(left, right)));
    for (const [name, { id }] of targets) namesById.set(id, [...(namesById.get(id) ?? []), name]);
    return targets;
  };
  return {
    ...description,
    list: () => [...load().keys()],
    namesOf: ({ id }) => (load().size > 0 && namesById.get(id)) || [],
    find: (name) => [load().get(name) ?? []].flat(),
  };
}

export function remoteNamespaces(repo: Repository): Namespace[] {
  const { config } = repo;
  const peer = config.string("remotenames", "hoistedpeer");
  const hoisted = () =>
    new Map(
      [...targetsOf(repo, "bookmarks")].flatMap(([name, target]) =>
        name.startsWith(`${peer}/`) ? [[name.slice(`${peer}/`.length), target]] : [],
      ),
    );
  const bookmarks = [
    namespace(
      {
        name: "remotebookmarks",
        itemName: "remotebookmark",
        heading: "remote bookmark:  ",
        listedWithBookmarks: true,
      },
      () => targetsOf(repo, "bookmarks"),
    ),
    ...(peer
      ? [namespace({ name: "hoistednames", itemName: "hoistedname", heading: "hoisted name:  " }, hoisted)]
      : []),
  ];
  const branches = namespace(
    { name: "remotebranches", itemName: "remotebranch", heading: "remote branch:  " },
    () => targetsOf(repo, "branches"),
  );
  return [
    ...(config.boolean("remotenames", "bookmarks") ? bookmarks : []),
    ...(config.boolean("remotenames", "branches") ? [branches] : []),
  ];
}
