import { HgError } from "@amalgam/base/errors";
import type { Config } from "@amalgam/config/config";

/** A phase by its stored number. A changeset's phase is never lower than its parents'. */
export type Phase = number;
export type PhaseName = "public" | "draft" | "secret" | "archived" | "internal";

export const PUBLIC = 0;
export const DRAFT = 1;
export const SECRET = 2;
export const ARCHIVED = 32;
export const INTERNAL = 96;

export const PHASE_BY_NAME: Readonly<Record<PhaseName, Phase>> = {
  public: PUBLIC,
  draft: DRAFT,
  secret: SECRET,
  archived: ARCHIVED,
  internal: INTERNAL,
};

export function phaseName(phase: Phase): PhaseName {
  if (phase < ARCHIVED) return phase === PUBLIC ? "public" : phase === DRAFT ? "draft" : "secret";
  return phase === ARCHIVED ? "archived" : "internal";
}

/** The phase that a name or a number stands for. */
export function parsePhase(text: string): Phase | undefined {
  return Object.entries(PHASE_BY_NAME).find(([name, phase]) => name === text || `${phase}` === text)?.[1];
}

/** The phase that `phases.new-commit` asks for. */
export function newCommitPhase(config: Config): Phase {
  const name = config.string("phases", "new-commit") ?? "draft";
  const phase = parsePhase(name);
  if (phase === undefined)
    throw new HgError("config", `phases.new-commit: not a valid phase name ('${name}')`);
  return phase;
}
