import { defineCommand, optionWords } from "amalgam-hg";
import { OPTIONS } from "./options.ts";

export default defineCommand({
  name: "amend",
  summary: "fold the working copy's changes into its parent",
  usage: "[OPTION]... [FILE]...",
  examples: {
    "hg amend": "add every change to the last commit",
    "hg amend -e README": "add one file's, and edit the message",
    "hg amend --to .~2": "put every change into the commit two before",
  },
  description: `As 'hg commit --amend', but the message stays as it is unless --message, --logfile or --edit is given.

With --to, the changes go into an ancestor or a descendant of the working copy, and what follows that is rewritten too. \
Nothing is checked out. If there would be a conflict, nothing is changed.`,
  options: OPTIONS,
  async run(call) {
    const { options, args, runCommand } = call;
    if (options.to !== undefined) return (await import("./amend-to.ts")).amendTo(call, options.to);
    return runCommand(["commit", "--amend", "--no-edit", ...optionWords(OPTIONS, options), "--", ...args]);
  },
});
