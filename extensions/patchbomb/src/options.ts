import type { CommandCall, OptionValues } from "amalgam-hg";

const addresses = { type: "list", valueName: "EMAIL" } as const;

export const OPTIONS = {
  git: { short: "g", type: "boolean", help: "use the format that records renames, modes and binary files" },
  plain: { type: "boolean", help: "leave out the header with the user, date and hashes" },
  outgoing: { short: "o", type: "boolean", help: "send the changesets that DEST lacks" },
  bundle: { short: "b", type: "boolean", help: "send the changesets that DEST lacks as one bundle" },
  bookmark: {
    short: "B",
    type: "string",
    valueName: "BOOKMARK",
    help: "send the changesets that only this bookmark leads to",
  },
  bundlename: {
    type: "string",
    valueName: "NAME",
    default: "bundle",
    help: "what to call the attached bundle",
  },
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to send" },
  force: { type: "boolean", help: "go on even if DEST is unrelated" },
  base: { type: "list", valueName: "REV", help: "with --bundle, a changeset that the receiver has" },
  intro: { type: "boolean", help: "send an introduction, even for one patch" },
  body: { type: "boolean", help: "put the patch in the text, as well as attaching it" },
  attach: { short: "a", type: "boolean", help: "attach each patch" },
  inline: { short: "i", type: "boolean", help: "attach each patch so that it is shown" },
  bcc: { ...addresses, help: "who gets a copy that the others do not see" },
  cc: { short: "c", ...addresses, help: "who gets a copy" },
  confirm: { type: "boolean", help: "show a summary, and ask before sending" },
  diffstat: { short: "d", type: "boolean", help: "add a histogram of the changes, and ask before sending" },
  date: { type: "string", valueName: "DATE", help: "the date of the first message" },
  desc: { type: "string", valueName: "FILE", help: "take the introduction from this file" },
  from: { short: "f", type: "string", valueName: "EMAIL", help: "the sender" },
  test: { short: "n", type: "boolean", help: "show the messages, and send nothing" },
  mbox: { short: "m", type: "string", valueName: "FILE", help: "write the messages to this mailbox instead" },
  replyTo: { ...addresses, help: "where replies should go" },
  subject: {
    short: "s",
    type: "string",
    valueName: "TEXT",
    help: "the subject of the introduction, or of a lone patch",
  },
  inReplyTo: { type: "string", valueName: "MSGID", help: "the message that this answers" },
  flag: { type: "list", valueName: "FLAG", help: "a word for the brackets in each subject, such as V2" },
  to: { short: "t", ...addresses, help: "the recipients" },
  ssh: { short: "e", type: "string", valueName: "CMD", help: "the ssh command to run" },
  remotecmd: { type: "string", valueName: "CMD", help: "the hg command to run on the other machine" },
  insecure: { type: "boolean", help: "accept any certificate, from the mail server too" },
} as const;

export type Call = CommandCall<OptionValues<typeof OPTIONS>>;
