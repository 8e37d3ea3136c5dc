// `experimental.hook-track-tags`: `.hg/changes/tags.changes` tells hooks what a transaction did to the tags.
// Each line is `ACTION ID NAME`: `+A` added, `-R` removed, and `-M` then `+M` moved.
import { sortedText } from "@amalgam/base/bytes";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../../evolution/evolving-history.ts";
import { tagsOfHeads } from "./global.ts";

function changeLines(name: string, before: NodeId = NULL_ID, after: NodeId = NULL_ID): string {
  if (before === after) return "";
  if (before === NULL_ID) return `+A ${after} ${name}\n`;
  return after === NULL_ID ? `-R ${before} ${name}\n` : `-M ${before} ${name}\n+M ${after} ${name}\n`;
}

/** Writes the file if the tags differ from those of the earlier heads, and tells whether they do. */
export function recordTagChanges(repo: EvolvingHistory, earlierHeads: readonly number[]): boolean {
  const [before, after] = [tagsOfHeads(repo, earlierHeads), tagsOfHeads(repo, repo.visibility.heads("all"))];
  const changes = sortedText(new Set([...before.keys(), ...after.keys()]))
    .map((name) => changeLines(name, before.get(name)?.at(-1), after.get(name)?.at(-1)))
    .join("");
  if (changes !== "") repo.metadata.write("changes/tags.changes", changes);
  return changes !== "";
}
