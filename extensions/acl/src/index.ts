import { type ConfigItem, defineExtension, PYTHON_HOOKS } from "amalgam-hg";
import { checkAccess } from "./hook.ts";

const LISTS = ["allow", "deny"].flatMap((list) =>
  ["", ".branches", ".bookmarks"].map((suffix) => `acl.${list}${suffix}`),
);

export default defineExtension({
  name: "acl",
  summary: "choose who may change which files, branches and bookmarks",
  description: `Turn it on for each kind of change, in [hooks]:

    pretxnchangegroup.acl = python:hgext.acl.hook    changesets that arrive
    prepushkey.acl = python:hgext.acl.hook           bookmarks that are pushed
    pretxncommit.acl = python:hgext.acl.hook         commits made here

[acl.deny] and [acl.allow] have file patterns as their names. [acl.deny.branches], [acl.allow.branches],
[acl.deny.bookmarks] and [acl.allow.bookmarks] have plain names, or * for all. A denial wins. Where there is a section
that allows, even an empty one, whatever it does not allow is refused.

Each value lists users, @groups, or * for everyone, and ! before one means everybody else. A group comes from
[acl.groups], or else from the system.

The user is the account that the hook runs under, so it restrains only those who have no shell there. Over HTTP nobody
has a name. A rule that cannot be read refuses the change.`,
  setup(host) {
    host.configItems.add(
      { section: "acl", name: "config", type: "string", help: "A further file with groups and rules." },
      {
        section: "acl",
        name: "sources",
        type: "list",
        default: ["serve"],
        help: "Which arrivals are checked: serve, push, pull, unbundle.",
      },
      ...[...LISTS, "acl.groups"].map((section): ConfigItem => ({ section, name: "*", type: "string" })),
    );
    host.contribute(PYTHON_HOOKS, { name: "acl.hook", isGuard: true, run: checkAccess });
  },
});
