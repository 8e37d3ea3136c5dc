import { defineCommand, optionWords } from "amalgam-hg";

const OPTIONS = {
  addremove: { short: "A", type: "boolean", help: "track unknown files and drop missing ones first" },
  edit: { short: "e", type: "boolean", help: "edit the message" },
  interactive: { short: "i", type: "boolean", help: "choose the changes hunk by hunk" },
  closeBranch: { type: "boolean", help: "mark the branch head as closed" },
  secret: { short: "s", type: "boolean", help: "put the result in the secret phase" },
  draft: { type: "boolean", help: "put the result in the draft phase" },
  note: { short: "n", type: "string", valueName: "TEXT", help: "a note for the obsolescence marker" },
  keep: { type: "boolean", advanced: true, help: "leave the original in place too" },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "take only files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
  message: { short: "m", type: "string", valueName: "TEXT", help: "the new message" },
  logfile: { short: "l", type: "string", valueName: "FILE", help: "take the new message from this file" },
  date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
  user: { short: "u", type: "string", valueName: "USER", help: "the committer to record" },
  currentdate: { short: "D", type: "boolean", help: "record the present time as the date" },
  currentuser: { short: "U", type: "boolean", help: "record yourself as the committer" },
} as const;

export default defineCommand({
  name: "amend",
  summary: "fold the working copy's changes into its parent",
  usage: "[OPTION]... [FILE]...",
  examples: {
    "hg amend": "add every change to the last commit",
    "hg amend -e README": "add one file's, and edit the message",
  },
  description:
    "As 'hg commit --amend', but the message stays as it is unless --message, --logfile or --edit is given.",
  options: OPTIONS,
  run: ({ options, args, runCommand }) =>
    runCommand(["commit", "--amend", "--no-edit", ...optionWords(OPTIONS, options), "--", ...args]),
});
