import { compareText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { storedText } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import {
  deleteBookmarks,
  expandBookmarkName,
  placeBookmarks,
  renameBookmark,
  requireBookmark,
} from "@amalgam/repo/names/bookmark-edits";
import { storedName } from "@amalgam/repo/names/lookup";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf, refuseTogether } from "../definition/option-checks.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { paddingAfter, shownId } from "./listing.ts";

const options = {
  force: { short: "f", type: "boolean", help: "allow any move, and names that are in use" },
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to put the bookmark on" },
  delete: { short: "d", type: "boolean", help: "delete the named bookmarks" },
  rename: { short: "m", type: "string", valueName: "OLD", help: "give this bookmark the new NAME" },
  inactive: { short: "i", type: "boolean", help: "leave the bookmark inactive, or deactivate it" },
  list: { short: "l", type: "boolean", help: "list the named bookmarks, or all of them" },
  ...templateOptions,
} as const;

type Call = BuiltinCall<typeof options>;

function existingName({ repo }: Call, typed: string): string {
  return expandBookmarkName(
    repo,
    storedName(repo, typed, () => repo.bookmarks.names()),
  );
}

/** With the names of extensions that ask for it, where no bookmark has them. */
function allEntries({ repo }: Call): (readonly [name: string, id: string])[] {
  const added = repo.hooks
    .addedNamespaces()
    .filter(({ listedWithBookmarks }) => listedWithBookmarks)
    .flatMap(({ list, find }) =>
      list().flatMap((name) => find(name).map((rev) => [name, repo.changelog.id(rev)] as const)),
    );
  if (added.length === 0) return repo.bookmarks.entries();
  return [...new Map([...added, ...repo.bookmarks.entries()])].sort(([left], [right]) =>
    compareText(left, right),
  );
}

function list(call: Call): void {
  const { repo, ui, args } = call;
  const wanted = args.map((typed) => existingName(call, typed));
  for (const name of wanted) requireBookmark(repo, name);
  const entries =
    wanted.length === 0
      ? allEntries(call)
      : repo.bookmarks.entries().filter(([name]) => wanted.includes(name));
  ui.page("bookmarks");
  const formatter = createFormatter(call, "bookmarks", call.options.template);
  if (entries.length === 0 && formatter.isPlain) ui.status("no bookmarks set\n");
  for (const [name, id] of entries) {
    const { rev } = repo.changeset(id);
    const active = name === repo.bookmarks.active;
    const local = ui.encoding.toLocal(name);
    const columns = ui.quiet
      ? [local]
      : [active ? " * " : "   ", local, `${paddingAfter(ui, local, 25)} ${rev}:${shownId(ui, id)}`];
    const line = columns.map((column) => (active ? ui.label(column, "bookmarks.active") : column)).join("");
    formatter.item(
      { bookmark: storedText(name, ui.encoding), rev, node: id, active },
      { plain: `${line}\n`, rev },
    );
  }
  formatter.end();
}

function deactivate({ repo, ui }: Call): void {
  if (repo.bookmarks.size === 0) ui.status("no bookmarks set\n");
  else if (repo.bookmarks.active === undefined) ui.status("no active bookmark\n");
  else repo.bookmarks.deactivate();
}

function rename(call: Call, old: string): void {
  const { repo, ui, args } = call;
  if (args.length === 0) throw new HgError("input", "new bookmark name required");
  if (args.length > 1) throw new HgError("input", "only one new bookmark name allowed");
  renameBookmark(repo, existingName(call, old), ui.encoding.fromLocal(args[0]), call.options);
}

function place({ repo, ui, queries, args, options }: Call): void {
  const { hidden } = repo.visibility;
  if (options.rev) queries.revealHashes([options.rev]);
  const rev = options.rev ? queries.singleRev(options.rev) : WORKING_REV;
  const target = rev === WORKING_REV ? undefined : repo.changeset(rev);
  placeBookmarks(
    repo,
    args.map((name) => ui.encoding.fromLocal(name)),
    target,
    { ...options, wasHidden: hidden.has(rev) },
  );
}

export default defineBuiltin({
  summary: "create, move, rename, delete or list bookmarks",
  usage: "[OPTIONS]... [NAME]...",
  description: `A bookmark is a name for a changeset that can be moved without changing history.

Naming a bookmark puts it on the working copy's parent and makes it active. The active bookmark moves along
with each commit, and with a plain 'hg update'. Updating to a bookmark activates it, and updating to anything
else leaves none active. Without --force, an existing bookmark only moves forward.

Bookmarks travel with push and pull. When both sides have moved one, the pulled position is kept as
NAME@SOURCE until the two are merged. A new clone checks out the bookmark '@' if there is one.

With --delete, --rename and --list, '.' stands for the active bookmark. A template can use {bookmark} and
{active} beside the keywords of the changeset.`,
  options,
  run(call) {
    const { repo, args, options } = call;
    const action = atMostOneOf(options, "delete", "rename", "list");
    if (action) atMostOneOf(options, action, "rev");
    refuseTogether(options, "inactive", ["delete", "list"]);
    if (args.length === 0 && (options.rev || action === "delete"))
      throw new HgError("input", "bookmark name required");
    if (action === "list" || (!action && args.length === 0 && !options.inactive)) return list(call);
    return repo.withLocks(() => {
      if (action === "delete")
        deleteBookmarks(
          repo,
          args.map((typed) => existingName(call, typed)),
        );
      else if (options.rename) rename(call, options.rename);
      else if (args.length > 0) place(call);
      else repo.transaction("bookmark", () => deactivate(call));
    });
  },
});
