// `.hg/evolvestate`, as Mercurial's evolve has it, so that either program finishes what the other began. `revs` are
// revision numbers. `current` is the changeset being relocated, and the other keys of a divergence say why.
// Mercurial passes over the keys that are ours: `activebookmark`, `movebookmark` and `joinall`.
import { type NewPlan, type Plan, type PlanCodec, type Repository, toBytes, toText } from "amalgam-hg";
import { binary, formatState, hashOf, parseState, type StateFields } from "../shared/state-file.ts";
import { EVOLVE_STATE } from "../shared/states.ts";

export const CATEGORIES = ["orphan", "phasedivergent", "contentdivergent"] as const;
export type Category = (typeof CATEGORIES)[number];

/** Two rewrites of one changeset that are being joined. The hashes follow their relocations. */
export interface Rivalry {
  divergent: string;
  other: string;
  readonly base: string;
  /** Where the result goes. */
  readonly parent: string;
}

export interface Settling {
  readonly command: "evolve" | "next";
  readonly category: Category;
  readonly confirm: boolean;
  readonly update: boolean;
  readonly activeBookmark: string | undefined;
  /** The active bookmark goes where the working copy ends up. */
  readonly movesBookmark?: boolean;
  /** The result of a join is joined in turn with any rivals that are left. */
  readonly joinsAll?: boolean;
  /** The hash of the changeset whose relocation is merged, and not yet committed. */
  relocating?: string;
  rivalry?: Rivalry;
  /** The rivals are merged, and not yet committed. */
  isJoining?: boolean;
  /** The public changeset that a phase-divergent one is being remade on. */
  precursor?: string;
  lastSolved?: string;
  /** Old hashes with their new ones. Null is for a changeset that had no changes left. */
  readonly replaced: Map<string, string | null>;
  /** Bookmarks with their places before the first step. */
  readonly bookmarks: Map<string, string>;
}

/** A step is the hash of an unstable changeset. */
export type SettlingPlan = Plan<string, Settling>;

function rivalryFields(repo: Repository, { rivalry, relocating }: Settling): Record<string, unknown> {
  if (!rivalry) return {};
  const { divergent, other, base, parent } = rivalry;
  const needsMoving = (id: string) =>
    repo.find(id)?.phase !== "public" && repo.find(id)?.parents[0]?.id !== parent;
  return {
    "orig-divergent": binary(divergent),
    divergent: binary(divergent),
    "other-divergent": binary(other),
    base: binary(base),
    resolutionparent: binary(parent),
    "public-divergent": repo.find(divergent)?.phase === "public" ? binary(divergent) : undefined,
    "relocate-div": relocating === divergent,
    "relocating-div": relocating === divergent,
    "relocate-other": relocating !== undefined && needsMoving(other),
    "relocating-other": relocating === other,
    "relocated-div": null,
    "relocated-other": null,
    "old-divergent": null,
    "old-other": null,
  };
}

function format(
  repo: Repository,
  { steps, cursor, origin, created, data }: SettlingPlan,
): string | undefined {
  const { relocating, precursor, replaced } = data;
  // Each step leaves its markers, so only a merge that is under way has to be remembered.
  if (!relocating && !data.isJoining) return undefined;
  const results = new Set(replaced.values());
  const source = relocating ? repo.find(relocating) : undefined;
  return formatState({
    command: data.command,
    category: data.category,
    confirm: data.confirm,
    update: data.update,
    startnode: binary(origin),
    revs: steps.slice(cursor).flatMap((id) => repo.find(id)?.rev ?? []),
    skippedrevs: [],
    replacements: new Map([...replaced].map(([old, id]) => [binary(old), binary(id ?? undefined)])),
    temprevs: created.filter((id) => !results.has(id)).map((id) => binary(id)),
    obsmarkers: [],
    bookmarkchanges: [...data.bookmarks].map(([name, id]) => [toBytes(name), binary(id)]),
    orphanmerge: source?.parents.length === 2 && source.parents.every(({ obsolete }) => obsolete),
    current: binary(relocating) ?? undefined,
    lastsolved: binary(data.lastSolved) ?? undefined,
    precursor: binary(precursor) ?? undefined,
    activebookmark: data.activeBookmark,
    movebookmark: data.movesBookmark || undefined,
    joinall: (data.rivalry && data.joinsAll) || undefined,
    ...rivalryFields(repo, data),
  });
}

function parseRivalry(fields: StateFields): Pick<Settling, "rivalry" | "relocating" | "isJoining"> {
  const latest = (key: string, relocated: string) => fields.hash(fields.has(relocated) ? relocated : key);
  const rivalry = {
    divergent: latest("divergent", "relocated-div"),
    other: latest("other-divergent", "relocated-other"),
    base: fields.hash("base"),
    parent: fields.hash("resolutionparent"),
  };
  const isRelocating = fields.has("relocating-div") || fields.has("relocating-other");
  return isRelocating ? { rivalry, relocating: fields.hash("current") } : { rivalry, isJoining: true };
}

function parse(repo: Repository, fields: StateFields): NewPlan<string, Settling> {
  const category = CATEGORIES.find((name) => name === fields.text("category")) ?? "orphan";
  const pairs = (key: string) => fields.list<[Uint8Array, Uint8Array | null]>(key);
  const data: Settling = {
    command: fields.text("command") === "next" ? "next" : "evolve",
    category,
    confirm: fields.has("confirm"),
    update: fields.has("update") || fields.text("command") === "next",
    activeBookmark: fields.text("activebookmark"),
    movesBookmark: fields.has("movebookmark"),
    joinsAll: fields.has("joinall"),
    precursor: category === "phasedivergent" ? fields.hash("precursor") : undefined,
    lastSolved: fields.has("lastsolved") ? fields.hash("lastsolved") : undefined,
    replaced: new Map(pairs("replacements").map(([old, id]) => [hashOf(old), id && hashOf(id)])),
    bookmarks: new Map(
      pairs("bookmarkchanges")
        .reverse()
        .map(([name, id]) => [toText(name), hashOf(id)]),
    ),
    ...(category === "contentdivergent" ? parseRivalry(fields) : { relocating: fields.hash("current") }),
  };
  const current = data.rivalry?.divergent ?? fields.hash("current");
  const done = new Set([current, ...data.replaced.keys(), ...fields.list("skippedrevs").map(hashOf)]);
  const listed = fields.list<number>("revs").filter((rev) => rev >= 0 && rev < repo.size);
  const coming = repo
    .withHidden(() => listed.map((rev) => repo.changeset(rev).id))
    .filter((id) => !done.has(id));
  const results = [...data.replaced.values()].filter((id) => id !== null);
  return {
    steps: [current, ...coming],
    origin: fields.has("startnode") ? fields.hash("startnode") : undefined,
    created: [...results, ...fields.list("temprevs").map(hashOf)],
    data,
  };
}

export function settlingCodec(repo: Repository): PlanCodec<string, Settling> {
  return {
    file: EVOLVE_STATE.file,
    format: (plan) => format(repo, plan),
    parse: (contents) => parseState(EVOLVE_STATE, contents, (fields) => parse(repo, fields)),
  };
}
