import { type Changeset, HgError, type HookCall, platform, type Repository, type Ui } from "amalgam-hg";
import { Rules, type Verdict } from "./rules.ts";

const EVENTS = ["pretxnchangegroup", "pretxncommit", "prepushkey"];

/** Over HTTP it is the name at the end of `remote:http:ADDRESS:USER`, even if empty, and never the server's account. */
function userOf({ env }: Ui, url: string): string {
  if (url.startsWith("remote:http")) return decodeURIComponent(url.slice(url.lastIndexOf(":") + 1));
  const name = env.LOGNAME || env.USER || env.LNAME || env.USERNAME || platform.user.accountName();
  if (name) return name;
  throw new HgError("abort", "acl: cannot tell who the user is");
}

/** The sender writes a changeset's list of files, so what really differs from all of its parents counts too. */
function changedPaths(repo: Repository, changeset: Changeset): Set<string> {
  const [first, second] = (changeset.parents.length > 0 ? changeset.parents : [repo.nullChangeset]).map(
    (parent) => {
      const { modified, added, removed } = changeset.changesSince(parent);
      return new Set([...modified, ...added, ...removed]);
    },
  );
  return new Set([...changeset.files, ...[...first].filter((path) => second?.has(path) ?? true)]);
}

export function checkAccess({ repo, ui, config, event, args }: HookCall): void {
  if (!repo || !EVENTS.includes(event))
    throw new HgError(
      "abort",
      `config error - hook type "${event}" cannot stop incoming changesets, commits, nor bookmarks`,
    );
  const text = (name: string) => String(args[name] ?? "");
  // Mercurial's help calls `unbundle` by this name.
  const sources = config.list("acl", "sources").map((name) => (name === "bundle" ? "unbundle" : name));
  if (event === "pretxnchangegroup" && !sources.includes(text("source"))) {
    ui.debug(`acl: changes have source "${text("source")}" - skipping\n`);
    return;
  }
  if (event === "prepushkey" && args.namespace !== "bookmarks") return;
  const user = userOf(ui, text("url"));
  ui.debug(`acl: checking access for user "${user}"\n`);
  const rules = new Rules(repo, user);
  const refuseIf = (verdict: Verdict, what: string, id: string) => {
    if (verdict) throw new HgError("abort", `acl: user "${user}" ${verdict} on ${what} (changeset "${id}")`);
  };
  if (event === "prepushkey") {
    refuseIf(rules.judge("bookmark")(text("key")), `bookmark "${text("key")}"`, text("new"));
    return;
  }
  const [judgeBranch, judgePath] = [rules.judge("branch"), rules.judge("path")];
  const first = repo.find(text("node"));
  if (!first) throw new HgError("abort", `acl: cannot find the changeset ${text("node")}`);
  // Changesets that arrive with markers may be hidden already.
  const arrived = event === "pretxncommit" ? [first] : repo.withHidden(() => repo.query`${first}:`);
  for (const changeset of arrived) {
    refuseIf(judgeBranch(changeset.branch), `branch "${ui.toLocal(changeset.branch)}"`, changeset.shortId);
    for (const path of changedPaths(repo, changeset))
      refuseIf(judgePath(path), `"${path}"`, changeset.shortId);
  }
}
