import type { CommandCall, OptionValues } from "amalgam-hg";

export const OPTIONS = {
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to split" },
  rebase: { type: "boolean", help: "move its descendants onto the last piece, as by default without evolve" },
  interactive: { short: "i", type: "boolean", default: true, help: "ask what goes into each piece" },
  note: { short: "n", type: "string", valueName: "TEXT", help: "a note for the obsolescence marker" },
  message: { short: "m", type: "string", valueName: "TEXT", help: "the message of every piece" },
  logfile: { short: "l", type: "string", valueName: "FILE", help: "take that message from this file" },
  date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
  user: { short: "u", type: "string", valueName: "USER", help: "the committer to record" },
  currentDate: { short: "D", type: "boolean", help: "record the present time as the date" },
  currentUser: { short: "U", type: "boolean", help: "record yourself as the committer" },
} as const;

export type Call = CommandCall<OptionValues<typeof OPTIONS>>;

/** Evolve's split takes files for arguments, asks after each piece, keeps the user, and leaves descendants behind. */
export function followsEvolve({ config }: Call): boolean {
  return config.boolean("evolve", "conventions");
}
