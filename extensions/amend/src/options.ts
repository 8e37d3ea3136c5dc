import { COMMIT_FLAGS } from "amalgam-hg";

export const OPTIONS = {
  to: { type: "string", valueName: "REV", help: "amend this changeset of the stack instead of the parent" },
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
  ...COMMIT_FLAGS,
} as const;
