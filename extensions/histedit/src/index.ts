import { defineExtension, HISTEDIT_VERBS } from "amalgam-hg";
import { protectPlannedChangesets, STATE_FILE, summarize } from "./plan/state.ts";

export default defineExtension({
  name: "histedit",
  summary: "reorder, combine, reword and drop changesets",
  description: `Settings:

histedit.defaultrev is the revset whose first changeset is edited when none is named. By default that is the \
unpublished, unbranched and unmerged line below the working copy.

histedit.dropmissing = true drops the changesets that a plan leaves out, instead of refusing the plan.

histedit.summary-template is the text after each hash in the plan, and histedit.linelen the width that lines \
are cut to.

histedit.singletransaction = true uses one transaction even when hooks need the working copy.

ui.interface.histedit = curses edits the plan full-screen. rewrite.update-timestamp = true gives rewritten \
changesets the current time, and rewrite.backup-bundle = false keeps no backup after --abort.`,
  lastingFiles: ["histedit-last-edit.txt", "strip-backup"],
  setup(host) {
    host.configItems.add(
      { section: "color", name: "histedit.remaining", type: "string", default: "red bold" },
      { section: "experimental", name: "histedit.autoverb", type: "boolean", default: false },
      { section: "histedit", name: "defaultrev", type: "string" },
      { section: "histedit", name: "dropmissing", type: "boolean", default: false },
      { section: "histedit", name: "later-commits-first", type: "boolean", default: false },
      { section: "histedit", name: "linelen", type: "integer", default: 80 },
      { section: "histedit", name: "singletransaction", type: "boolean", default: false },
      { section: "histedit", name: "summary-template", type: "string", default: "{rev} {desc|firstline}" },
      { section: "ui", name: "interface.histedit", type: "string" },
    );
    host.commands.addLazy({
      name: "histedit",
      load: async () => ({
        default: (await import("./command.ts")).histeditCommand(host.contributions(HISTEDIT_VERBS)),
      }),
    });
    host.unfinishedStates.add({
      name: "histedit",
      file: STATE_FILE,
      allowCommit: true,
      continue: ({ runCommand }) => runCommand(["histedit", "--continue"]),
      abort: ({ runCommand }) => runCommand(["histedit", "--abort"]),
    });
    host.hooks.summary.tap("histedit", summarize);
    host.hooks.repositoryOpened.tap("histedit", protectPlannedChangesets);
  },
});
