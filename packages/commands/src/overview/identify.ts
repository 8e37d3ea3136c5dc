import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { onlyPath, pullPaths } from "@amalgam/config/paths";
import { remoteBookmarks } from "@amalgam/exchange/bookmarks";
import type { Peer } from "@amalgam/exchange/peer";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { expandBranches } from "@amalgam/exchange/revisions";
import { ListField, storedText } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import { Queries } from "@amalgam/query/queries";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { shownId } from "../labels/listing.ts";
import { peerContext, remoteOptions } from "../remote/peers.ts";

const options = {
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to identify" },
  num: { short: "n", type: "boolean", help: "show the revision number" },
  id: { short: "i", type: "boolean", help: "show the hash" },
  branch: { short: "b", type: "boolean", help: "show the branch" },
  tags: { short: "t", type: "boolean", help: "show the tags" },
  bookmarks: { short: "B", type: "boolean", help: "show the bookmarks" },
  ...remoteOptions,
  ...templateOptions,
} as const;

type Call = BuiltinCall<typeof options, "optional">;

/** Names are in stored form. */
interface Identity {
  readonly id: string;
  readonly num?: string;
  readonly branch?: string;
  readonly tags?: readonly string[];
  readonly bookmarks: readonly string[];
}

function describe({ ui, options }: Call, identity: Identity): string {
  const { id, branch = "default", tags = [], bookmarks } = identity;
  const chosen = (["id", "num", "branch", "tags", "bookmarks"] as const).filter((part) => options[part]);
  const names = [branch === "default" ? "" : `(${branch})`, tags.join("/"), bookmarks.join("/")];
  const words =
    chosen.length > 0 ? chosen.flatMap((part) => identity[part] ?? []) : [id, ...(ui.quiet ? [] : names)];
  return `${ui.encoding.toLocal(words.filter((word) => word !== "").join(" "))}\n`;
}

function namesField({ ui }: Call, itemName: string, names: readonly string[], separator?: string): ListField {
  return new ListField(
    itemName,
    names.map((name) => storedText(name, ui.encoding)),
    separator,
  );
}

function identifyLocal(call: Call, queries: Queries): void {
  const { ui, options } = call;
  const { repo } = queries;
  if (options.rev) queries.revealHashes([options.rev]);
  const rev = options.rev ? queries.singleRev(options.rev) : WORKING_REV;
  const isWorkingCopy = rev === WORKING_REV;
  const subject = isWorkingCopy ? repo.workingCopy : repo.changeset(rev);
  const changesets = isWorkingCopy ? subject.parents : [repo.changeset(rev)];
  const dirty =
    isWorkingCopy && repo.workingCopy.isDirty({ missing: true, merge: false, branch: false }) ? "+" : "";
  const joined = (parts: readonly (string | number)[]) => parts.join("+") + dirty;
  const ids = changesets.map(({ id }) => id);
  const identity = {
    id: joined(ids.map((id) => shownId(ui, id))),
    num: joined(changesets.map((changeset) => changeset.rev)),
    branch: subject.branch,
    tags: changesets.flatMap(({ tags }) => tags),
    bookmarks: changesets.flatMap(({ bookmarks }) => bookmarks),
  };
  const fields = {
    id: joined(ids),
    node: subject.id,
    branch: storedText(identity.branch, ui.encoding),
    tags: namesField(call, "tag", identity.tags, ":"),
    bookmarks: namesField(call, "bookmark", identity.bookmarks),
    ...(isWorkingCopy ? { dirty, parents: new ListField("node", ids) } : {}),
  };
  const formatter = createFormatter({ ...call, queries }, "identify", options.template);
  formatter.item(fields, { plain: describe(call, identity), rev });
  formatter.end();
}

async function identifyRemote(call: Call, peer: Peer, fragment: string | undefined): Promise<void> {
  const { ui, config, options } = call;
  if (options.num || options.branch || options.tags) {
    throw new HgError("input", "can't query remote revision number, branch, or tags");
  }
  const [symbol = "tip"] = options.rev
    ? [ui.encoding.fromLocal(options.rev)]
    : await expandBranches(peer, { fragment });
  const id = await peer.lookup(symbol);
  const formatter = createFormatter({ ui, config }, "identify", options.template);
  const showsBookmarks =
    options.bookmarks || (formatter.isPlain ? !options.id && !ui.quiet : formatter.wants("bookmarks"));
  const known = showsBookmarks ? [...(await remoteBookmarks(peer))] : [];
  const bookmarks = sortedText(known.filter(([, target]) => target === id).map(([name]) => name));
  formatter.item(
    { id, node: id, bookmarks: showsBookmarks ? namesField(call, "bookmark", bookmarks) : undefined },
    { plain: describe(call, { id: shownId(ui, id), bookmarks }) },
  );
  formatter.end();
}

export default defineBuiltin({
  summary: "name the working copy's parent, or another changeset",
  usage: "[-nibtB] [-r REV] [SOURCE]",
  description: `Prints the hash, then the branch unless it is the default one, the tags and the bookmarks. For the working
copy, a merge shows both parents, and a final '+' means uncommitted changes.

With SOURCE, asks that repository or bundle instead. A server can tell only hashes and bookmarks.

A template can use {id} and {dirty} beside the keywords of the changeset.`,
  options,
  arguments: { max: 1 },
  repository: "optional",
  async run(call) {
    const { queries, session, args } = call;
    if (!args[0]) {
      if (!queries) throw new HgError("input", "there is no Mercurial repository here (.hg not found)");
      return identifyLocal(call, queries);
    }
    const path = onlyPath(pullPaths(session, args), "identify", args[0]);
    return withPeer(peerContext(session, call.options), path.location, async (peer) => {
      const { local } = peer;
      if (!local) return identifyRemote(call, peer, path.branch);
      return local.withView("visible", () => identifyLocal(call, new Queries(local, queries?.registry)));
    });
  },
});
