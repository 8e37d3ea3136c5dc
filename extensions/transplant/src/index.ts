import { defineExtension } from "amalgam-hg";
import { JOURNAL_FILE } from "./journal.ts";
import { sourceOf } from "./origin.ts";

export default defineExtension({
  name: "transplant",
  summary: "copy changesets from another branch or repository, as patches",
  lastingFiles: ["transplant"],
  setup(host) {
    host.configItems.add(
      { section: "transplant", name: "filter", type: "string" },
      { section: "transplant", name: "log", type: "boolean", default: false },
    );
    host.commands.addLazy({ name: "transplant", load: () => import("./command.ts") });
    host.unfinishedStates.add({
      name: "transplant",
      file: JOURNAL_FILE,
      clearable: true,
      hint: "use 'hg transplant --continue' or 'hg transplant --stop'",
      statusHint: "To continue:    hg transplant --continue\nTo stop:        hg transplant --stop",
      continue: ({ runCommand }) => runCommand(["transplant", "--continue"]),
    });

    host.revsets.add({
      name: "transplanted",
      help: "transplanted([set]): the changesets, in the set or anywhere, that were made by a transplant",
      matcher(_, args) {
        const among = args.length > 0 ? new Set(args.changesets(0).map(({ id }) => id)) : undefined;
        return (changeset) => (among?.has(changeset.id) ?? true) && sourceOf(changeset) !== undefined;
      },
    });
    host.templates.addKeyword({
      name: "transplanted",
      help: "the hash of the changeset that this one is a transplant of, if any",
      value: (changeset) => sourceOf(changeset) ?? "",
    });
  },
});
