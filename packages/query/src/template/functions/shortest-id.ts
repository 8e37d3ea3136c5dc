import { type NodeId, NULL_ID, WORKING_ID } from "@amalgam/base/node-id";
import type { QueryContext } from "../../context/query-context.ts";
import { Revision } from "../../revisions/revision.ts";

/** Gives the shortest start of a hash that no other hash has, and that is not a revision number. */
export function idShortener(queries: QueryContext): (id: NodeId, minimum: number) => string {
  const { repo } = queries;
  const marksHashes = repo.config.boolean("experimental", "revisions.prefixhexnode");
  const preferred = repo.config.string("experimental", "revisions.disambiguatewithin");
  const preferredIds = Array.from(
    queries.revs(preferred ? [preferred] : []),
    (rev) => new Revision(repo, rev).id,
  );
  const isNumber = (prefix: string) =>
    /^(0|[1-9]\d*)$/.test(prefix) && Number(prefix) < repo.changelog.length;
  return (id, minimum) => {
    const isPreferred = preferredIds.includes(id);
    const isShared = (prefix: string) => {
      const rivals = isPreferred
        ? preferredIds
        : [
            NULL_ID,
            WORKING_ID,
            ...repo.changelog.revsWithPrefix(prefix).map((rev) => repo.changelog.id(rev)),
          ];
      return rivals.some((rival) => rival !== id && rival.startsWith(prefix));
    };
    for (let length = Math.max(1, minimum); length < id.length; length++) {
      const prefix = id.slice(0, length);
      if (isShared(prefix)) continue;
      if (!isNumber(prefix)) return prefix;
      if (marksHashes) return `x${prefix}`;
    }
    return id;
  };
}
