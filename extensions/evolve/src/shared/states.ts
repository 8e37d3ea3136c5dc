// The files under `.hg` that show a command to be waiting for the user.
export const EVOLVE_STATE = { command: "evolve", file: "evolvestate" } as const;
export const PICK_STATE = { command: "pick", file: "pickstate" } as const;
export const FIXUP_STATE = { command: "fixup", file: "fixup-state" } as const;
