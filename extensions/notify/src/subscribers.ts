import type { Changeset, Config, Repository } from "amalgam-hg";

function listed(text: string): string[] {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}

/** As in a shell, but that `*` crosses slashes. */
function matchesGlob(glob: string, path: string): boolean {
  const source = glob.replace(/\[(!?)([^\]]+)\]|[^\w/]/g, (token, negation: string, members?: string) => {
    if (members) return `[${negation && "^"}${members.replace(/[\\^]/g, "\\$&")}]`;
    return token === "*" ? ".*" : token === "?" ? "." : `\\${token}`;
  });
  return new RegExp(`^${source}$`, "s").test(path);
}

/** The bare address, with `notify.domain` if it has none of its own. */
export function completed(config: Config, entry: string): string {
  const address = /<([^<>]*)>/.exec(entry)?.[1] ?? entry;
  const domain = config.string("notify", "domain");
  if (!domain) return address;
  const local = address.replace(/@localhost.*/s, "");
  return local.includes("@") ? local : `${local}@${domain}`;
}

/** The sorted addresses of those who want to hear of any of these changesets. */
export function subscribersOf(repo: Repository, changesets: readonly Changeset[]): string[] {
  const { config, root } = repo;
  const ids = new Set(changesets.map(({ id }) => id));
  function applies(pattern: string): boolean {
    const [, glob, revset] = /^([^#]*)#?(.*)$/s.exec(pattern) ?? [];
    return matchesGlob(glob.trim(), root) && (!revset || repo.revs(revset).some(({ id }) => ids.has(id)));
  }
  const byUser = config.items("usersubs").filter(([, patterns]) => listed(patterns).some(applies));
  const byRepository = config.items("reposubs").filter(([pattern]) => applies(pattern));
  const entries = [...byUser.map(([user]) => user), ...byRepository.flatMap(([, users]) => listed(users))];
  return [...new Set(entries.map((entry) => completed(config, entry)))].sort();
}
