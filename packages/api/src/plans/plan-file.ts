// `.hg/NAME-plan` holds a stopped plan that has no codec of its own: the members of `Plan` as one JSON object, with
// `"version": 1` added.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Plan, PlanCodec, PlanDefinition } from "../interfaces/plan.ts";

const VERSION = 1;

export class DamagedPlan extends HgError {
  constructor(name: string, cause?: unknown) {
    super("abort", `.hg/${name}-plan is damaged`, {
      hint: `use 'hg ${name} --abort' to clear it; no changeset will be removed`,
      cause,
    });
  }
}

export function fileOf<Step, Data>({ name, codec }: PlanDefinition<Step, Data>): string {
  return codec?.file ?? `${name}-plan`;
}

/** A changeset or a `Map` would work until the first stop, and then come back as something else. */
export function requirePlainJson(value: unknown): void {
  if (value === undefined || value === null || ["string", "boolean"].includes(typeof value)) return;
  if (Number.isFinite(value)) return;
  if (!Array.isArray(value) && ![Object.prototype, null].includes(Object.getPrototypeOf(value)))
    throw new TypeError("a plan's steps and data must be plain JSON: name a changeset by its id");
  for (const member of Object.values(value)) requirePlainJson(member);
}

function isHash(value: unknown): boolean {
  return typeof value === "string" && /^[0-9a-f]{40}$/.test(value);
}

function isSound({ steps, cursor, origin, parent, created, replacements }: Plan<unknown, unknown>): boolean {
  const hashes = [
    origin,
    parent,
    ...created,
    ...replacements.flatMap((each) => [each.old, ...each.successors]),
  ];
  const isInRange = Number.isInteger(cursor) && cursor >= 0 && cursor <= steps.length;
  return Array.isArray(steps) && isInRange && hashes.every(isHash);
}

function parse<Step, Data>(name: string, contents: Uint8Array): Plan<Step, Data> {
  let version: unknown;
  try {
    const saved = JSON.parse(toText(contents));
    ({ version } = saved);
    if (version === VERSION && isSound(saved)) return saved;
  } catch (error) {
    throw new DamagedPlan(name, error);
  }
  if (typeof version !== "number" || version <= VERSION) throw new DamagedPlan(name);
  throw new HgError("abort", `.hg/${name}-plan has version ${version}, which this release cannot read`, {
    hint: `finish the ${name} with the release that began it`,
  });
}

export function defaultCodec<Step, Data>(name: string): PlanCodec<Step, Data> {
  return {
    file: `${name}-plan`,
    format(plan) {
      requirePlainJson(plan);
      return `${JSON.stringify({ version: VERSION, ...plan })}\n`;
    },
    parse: (contents) => parse<Step, Data>(name, contents),
  };
}
