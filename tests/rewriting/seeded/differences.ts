// The differences from Mercurial 7 that docs/compatibility.md lists as deliberate, and how to tell each.
import type { Outcome } from "./pair.ts";

type Sign = (args: readonly string[], theirs: Outcome, ours: Outcome) => boolean;

export const DELIBERATE: Readonly<Record<string, Sign>> = {
  "Mercurial crashes": (_, theirs) =>
    /unknown exception encountered|not found in manifest/.test(theirs.output),
};
