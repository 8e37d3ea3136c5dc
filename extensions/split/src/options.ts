import { COMMIT_FLAGS, type CommandCall, type OptionValues } from "amalgam-hg";

const { currentdate: currentDate, currentuser: currentUser, ...commitFlags } = COMMIT_FLAGS;

export const OPTIONS = {
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to split" },
  rebase: { type: "boolean", help: "move its descendants onto the last piece, as by default without evolve" },
  interactive: { short: "i", type: "boolean", default: true, help: "ask what goes into each piece" },
  note: { short: "n", type: "string", valueName: "TEXT", help: "a note for the obsolescence marker" },
  ...commitFlags,
  message: { ...commitFlags.message, help: "the message of every piece" },
  currentDate,
  currentUser,
} as const;

export type Call = CommandCall<OptionValues<typeof OPTIONS>>;

/** Evolve's split takes files for arguments, asks after each piece, keeps the user, and leaves descendants behind. */
export function followsEvolve({ config }: Call): boolean {
  return config.boolean("evolve", "conventions");
}
