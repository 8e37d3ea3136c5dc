// The names that a value can have, by what help calls it.
import { configuredPaths } from "@amalgam/config/paths";
import type { Session } from "@amalgam/dispatch/session/session";
import { INTERNAL_TOOLS } from "@amalgam/repo/merge/tools/choice";
import type { NamedHistory } from "@amalgam/repo/names/named-history";

export const REVISION = /^(REV\d?|REVSPEC|STARTREV|ANCESTOR)$/;
export const LOCATION = /^(SOURCE|DEST|REPO|REMOTE)$/;

function openBranches({ branches }: NamedHistory): string[] {
  return branches.names().filter((name) => branches.heads(name).length > 0);
}

/** Bookmarks, tags, open branches, and the names that extensions give. */
export function revisionNames(repo: NamedHistory): string[] {
  const added = repo.hooks.addedNamespaces().flatMap((namespace) => namespace.list());
  return [...repo.bookmarks.names(), ...repo.tags.names(), ...openBranches(repo), ...added];
}

function storedNames(repo: NamedHistory, valueName: string): readonly string[] | undefined {
  if (REVISION.test(valueName)) return revisionNames(repo);
  if (/^BOOKMARK(NAME)?$/.test(valueName)) return repo.bookmarks.names();
  if (valueName === "BRANCH") return openBranches(repo);
  if (valueName === "TAG") return repo.tags.names().filter((name) => name !== "tip");
  return repo.hooks
    .addedNamespaces()
    .find(({ itemName }) => itemName.toUpperCase() === valueName)
    ?.list();
}

/** Undefined for a value that may be anything. */
export function namesFor(session: Session, valueName: string): readonly string[] | undefined {
  const { config, repo, ui } = session;
  if (LOCATION.test(valueName)) return [...configuredPaths(session).keys()];
  if (valueName === "TOOL")
    return [...INTERNAL_TOOLS, ...config.items("merge-tools").map(([key]) => key.split(".")[0])];
  if (valueName === "CONFIG") {
    const set = config
      .sections()
      .flatMap((section) => config.items(section).map(([name]) => ({ section, name })));
    return [...config.known.described(), ...set].map(({ section, name }) => `${section}.${name}`);
  }
  return repo && storedNames(repo, valueName)?.map((name) => ui.encoding.toLocal(name));
}
