import { pathCopies } from "@amalgam/repo/copies/path-copies";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import {
  emptyStatus,
  type Status,
  type StatusOptions,
  sortStatus,
  statusBetween,
} from "@amalgam/repo/history/status";
import {
  knowledgeOf,
  namingStandIns,
  shownPathOf,
  shownStatus,
} from "@amalgam/repo/working-copy/stand-in-patterns";
import type { Part } from "./parts.ts";

function statusOfPart(part: Part, lists: StatusOptions): Status {
  const { matcher } = part;
  if (!part.foreign) {
    const { base, tree } = part;
    const { standIns } = tree.repo.services;
    const named = standIns ? namingStandIns(tree, matcher, knowledgeOf(tree, base)) : matcher;
    const status = statusBetween(base, tree, { ...lists, matcher: named, undelivered: true });
    // Reading them warns that they cannot be.
    if (status.deleted.includes(part.tree.repo.services.nesting?.definitions ?? "")) nestedEntries(part.tree);
    return standIns ? shownStatus(tree.repo, matcher, status) : status;
  }
  const found = Object.entries(part.foreign.status(part.revision));
  return {
    ...emptyStatus(),
    ...Object.fromEntries(found.map(([name, paths]) => [name, paths.filter(matcher.matches)])),
  };
}

export function statusOfParts(parts: readonly Part[], lists: StatusOptions): Status {
  const status = statusOfPart(parts[0], lists);
  for (const part of parts.slice(1)) {
    const inner = statusOfPart(part, lists);
    for (const name of Object.keys(inner) as (keyof Status)[])
      for (const path of inner[name]) status[name].push(part.prefix + path);
  }
  return parts.length > 1 ? sortStatus(status) : status;
}

export function copiesOfParts(parts: readonly Part[]): Map<string, string> {
  const copies = new Map<string, string>();
  for (const part of parts) {
    if (part.foreign) continue;
    const { repo } = part.tree;
    const shown = (path: string) =>
      part.prefix + (repo.services.standIns ? shownPathOf(repo, part.matcher, path) : path);
    for (const [path, source] of pathCopies(part.base, part.tree, part.matcher))
      copies.set(shown(path), shown(source));
  }
  return copies;
}
