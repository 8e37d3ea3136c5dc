import { HgError } from "@amalgam/base/errors";
import { splitOnce } from "@amalgam/base/strings";
import { pushLocation, pushPaths, type RemotePath } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { push } from "@amalgam/exchange/push/push";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { refuseTogether } from "../definition/option-checks.ts";
import { requireLinks } from "../nested/links.ts";
import { bookmarkNames } from "./bookmark-names.ts";
import { pushNested } from "./nested.ts";
import { chosenRevs, peerContext, remoteOptions } from "./peers.ts";

const options = {
  force: { short: "f", type: "boolean", help: "push even if that makes new heads" },
  rev: { short: "r", type: "list", valueName: "REV", help: "push only this changeset and its ancestors" },
  bookmark: { short: "B", type: "list", valueName: "BOOKMARK", help: "push this bookmark, or its deletion" },
  allBookmarks: { type: "boolean", advanced: true, help: "push every bookmark" },
  branch: { short: "b", type: "list", valueName: "BRANCH", help: "push only this branch" },
  newBranch: { type: "boolean", help: "allow a branch that the destination lacks" },
  pushvars: {
    type: "list",
    valueName: "KEY=VALUE",
    advanced: true,
    help: "a variable for the server's hooks",
  },
  publish: { type: "boolean", advanced: true, help: "make the pushed changesets public" },
  ...remoteOptions,
} as const;

function parseVariables(items: readonly string[]): Record<string, string> {
  const pairs = items.map((item) => {
    if (item.includes("=")) return splitOnce(item, "=");
    throw new HgError(
      "abort",
      `unable to parse variable '${item}', should follow 'KEY=VALUE' or 'KEY=' format`,
    );
  });
  return Object.fromEntries(pairs.map(([name, value = ""]) => [name, value]));
}

async function revsToPush(
  { repo, queries, config, options: given }: BuiltinCall<typeof options>,
  bookmarks: readonly string[],
  path: RemotePath,
) {
  // A bookmark that is to be deleted brings no changesets with it.
  const rev = [...given.rev, ...bookmarks.map((name) => repo.bookmarks.get(name) ?? "null")];
  const revs = await chosenRevs(queries, { rev, branch: given.branch }, path);
  if (revs?.length === 0) {
    throw new HgError("input", "specified revisions evaluate to an empty set", {
      hint: "use different revision arguments",
    });
  }
  if (revs) return revs;
  if (path.options.pushrev) {
    const configured = [...queries.revs(path.options.pushrev)];
    if (configured.length > 0) return configured;
    throw new HgError("input", "default push revset for path evaluates to an empty set");
  }
  if (!config.boolean("commands", "push.require-revs")) return undefined;
  throw new HgError("input", "no revisions specified to push", { hint: 'did you mean "hg push -r ."?' });
}

export default defineBuiltin({
  summary: "send changes to another repository",
  usage: "[-f] [-r REV]... [-e CMD] [--remotecmd CMD] [DEST]...",
  description: `Sends the changesets that DEST lacks, and moves forward the bookmarks that both have. Secret changesets stay behind.

A push that would give a branch a further head is refused: pull and merge or rebase first. A new branch needs --new-branch. --force skips both checks.

DEST is a location or a name from [paths], and "default-push" or "default" if none is given. With -B, "." means the active bookmark. A server with push.pushvars.server gives each --pushvars KEY to its hooks as HG_USERVAR_KEY.

Exits with 1 if there was nothing to push.`,
  options,
  async run(call) {
    const { repo, ui, session, args, options: given } = call;
    refuseTogether(given, "allBookmarks", ["bookmark", "rev"]);
    const bookmarks = given.allBookmarks ? repo.bookmarks.names() : bookmarkNames(repo, given.bookmark);
    const { force, newBranch, publish } = given;
    let hasPushed = false;
    if (!force) repo.hooks.beforeSend.tap("nested", (revs) => requireLinks(session, revs));
    for (const path of pushPaths(session, args)) {
      ui.status(`pushing to ${hidePassword(pushLocation(path))}\n`);
      const { changesets, hasBadBookmark, hasFailedBookmark } = await withPeer(
        peerContext(session, given),
        pushLocation(path),
        async (peer) => {
          const revs = await revsToPush(call, bookmarks, path);
          session.exchangesWith = args.length > 0 ? pushLocation(path) : undefined;
          if (!(await pushNested(session, given)))
            throw new HgError("abort", "a subrepository could not be pushed");
          return push(repo, peer, {
            revs,
            bookmarks,
            force,
            newBranch,
            publish,
            variables: () => parseVariables(given.pushvars),
          });
        },
      );
      if (hasBadBookmark || (hasFailedBookmark && changesets !== 0)) return 2;
      if (changesets === 0) return 1;
      hasPushed ||= changesets !== undefined;
    }
    return hasPushed ? 0 : 1;
  },
});
