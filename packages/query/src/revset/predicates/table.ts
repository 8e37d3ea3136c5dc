import type { HgError } from "@amalgam/base/errors";
import type { AddedPredicate, QueryRegistry } from "../../context/registry.ts";
import { listed } from "../../sets/revision-set.ts";
import { itemsOf, NOTHING, textOf, unknownIdentifier } from "../../syntax/tree.ts";
import { FILE_PREDICATES } from "./files.ts";
import { GRAPH_PREDICATES } from "./graph.ts";
import { METADATA_PREDICATES } from "./metadata.ts";
import { NAME_PREDICATES } from "./names.ts";
import type { Predicate } from "./predicate.ts";
import { SELECTION_PREDICATES } from "./selection.ts";
import { STATE_PREDICATES } from "./states.ts";

const TABLES = [
  SELECTION_PREDICATES,
  GRAPH_PREDICATES,
  NAME_PREDICATES,
  METADATA_PREDICATES,
  FILE_PREDICATES,
  STATE_PREDICATES,
];

function adapt(added: AddedPredicate): Predicate {
  return {
    signature: "...",
    help: added.help,
    cost: 10,
    evaluate(call) {
      const args = itemsOf(call.argument);
      const { encoding } = call.repo.ui;
      const test = added.matcher(call.repo, {
        length: args.length,
        string: (index) =>
          encoding.fromLocal(textOf(args[index] ?? NOTHING, `${call.name} requires a string`)),
        revs: (index) => call.set(args[index] ?? NOTHING),
      });
      const matches = call.candidates.filter(test);
      return added.sort && call.order === "define"
        ? listed(added.sort(call.repo, matches.toArray()))
        : matches;
    },
  };
}

/** What an extension adds comes before what is built in. */
export function findPredicate(registry: QueryRegistry, name: string): Predicate | undefined {
  const added = registry.predicates.get(name);
  return added ? adapt(added) : TABLES.find((table) => Object.hasOwn(table, name))?.[name];
}

/** The predicates that help lists. */
export function documentedPredicates(registry?: QueryRegistry): Map<string, Predicate> {
  const added = [...(registry?.predicates ?? [])].map(
    ([name, predicate]) => [name, adapt(predicate)] as const,
  );
  const all = [...TABLES.flatMap((table) => Object.entries(table)), ...added];
  return new Map(all.filter(([, predicate]) => predicate.help));
}

export function unknownPredicate(registry: QueryRegistry, name: string): HgError {
  return unknownIdentifier(name, documentedPredicates(registry).keys());
}
