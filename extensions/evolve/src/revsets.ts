import { type Changeset, HgError, type Host, type Repository, type RevsetArguments } from "amalgam-hg";
import { backwards, backwardsToChange, forwards, reachedBy } from "./shared/versions.ts";

const RELATIVES = [
  {
    names: ["predecessors", "precursors"],
    way: backwardsToChange,
    help: "What the changesets in a set directly replace.",
  },
  {
    names: ["allpredecessors", "allprecursors"],
    way: backwards,
    help: "All earlier versions of the changesets in a set.",
  },
  { names: ["successors"], way: forwards, help: "What directly replaces the changesets in a set." },
  { names: ["allsuccessors"], way: forwards, help: "All later versions of the changesets in a set." },
];

const STATES = [
  {
    name: "suspended",
    help: "Obsolete changesets that others, which are not obsolete, descend from.",
    select: (repo: Repository) => repo.query`obsolete() - extinct()`,
  },
  {
    name: "troubled",
    help: "An older name of unstable().",
    select: (repo: Repository) => repo.query`unstable()`,
  },
];

function requireArguments(name: string, args: RevsetArguments, count: number): void {
  if (args.length !== count)
    throw new HgError("parse", `${name} takes ${count === 0 ? "no arguments" : "one argument"}`);
}

function among(ids: ReadonlySet<string>): (changeset: Changeset) => boolean {
  return ({ id }) => ids.has(id);
}

export function addRevsets({ revsets }: Host): void {
  for (const { names, way, help } of RELATIVES) {
    for (const name of names) {
      const matcher = (repo: Repository, args: RevsetArguments) => {
        requireArguments(name, args, 1);
        const starts = args.changesets(0).map(({ id }) => id);
        // A version that the repository lacks is passed through.
        return among(
          reachedBy(way(repo), starts, (id) => !name.startsWith("all") && repo.find(id) !== undefined),
        );
      };
      revsets.add({ name, help: `${name}(set): ${help}`, matcher });
    }
  }
  for (const { name, help, select } of STATES) {
    const matcher = (repo: Repository, args: RevsetArguments) => {
      requireArguments(name, args, 0);
      return among(new Set(select(repo).map(({ id }) => id)));
    };
    revsets.add({ name, help: `${name}(): ${help}`, matcher });
  }
}
