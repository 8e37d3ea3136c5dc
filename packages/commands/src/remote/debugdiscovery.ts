import { NULL_REV, shortId } from "@amalgam/base/node-id";
import { onlyPath, pullPaths } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import { type Discovery, discover } from "@amalgam/exchange/discovery/common";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { ancestors, descendantMarks, headsOf, missingAncestors, rootsOf } from "@amalgam/store/revlog/graph";
import { defineBuiltin } from "../definition/define.ts";
import { chosenRevs, peerContext, remoteOptions } from "./peers.ts";

function statistics(
  repo: WorkingRepository,
  { common: commonIds, remoteHeads }: Discovery,
): [label: string, count: number][] {
  const { changelog } = repo;
  const revsOf = (ids: readonly string[]) =>
    ids
      .filter((id) => repo.has(id))
      .map((id) => changelog.rev(id))
      .filter((rev) => rev !== NULL_REV);
  const [local, remote, common] = [repo.visibility.heads(), revsOf(remoteHeads), revsOf(commonIds)];
  const [alsoLocal, alsoRemote] = [local, remote].map((heads) => common.filter((rev) => heads.includes(rev)));
  const [shared, missing] = [ancestors(changelog, common), missingAncestors(changelog, local, common)];
  const isBeyondLocal = descendantMarks(changelog, alsoLocal);
  const undecided = missingAncestors(changelog, local, alsoRemote).filter((rev) => !isBeyondLocal[rev]);
  const isMissing = new Set(missing);
  const undecidedMissing = undecided.filter((rev) => isMissing.has(rev)).length;
  const shape = (revs: number[]): [string, number][] => [
    ["    heads", headsOf(changelog, revs).length],
    ["    roots", rootsOf(changelog, revs).length],
  ];
  return [
    ["  total common heads", common.length],
    ["    also local heads", alsoLocal.length],
    ["    also remote heads", alsoRemote.length],
    ["    both", alsoLocal.filter((rev) => alsoRemote.includes(rev)).length],
    ["  local heads", local.length],
    ["    common", alsoLocal.length],
    ["    missing", local.length - alsoLocal.length],
    ["  remote heads", remoteHeads.length],
    ["    common", alsoRemote.length],
    ["    unknown", remoteHeads.length - alsoRemote.length],
    ["local changesets", shared.length + missing.length],
    ["  common", shared.length],
    ...shape(shared),
    ["  missing", missing.length],
    ...shape(missing),
    ["  first undecided set", undecided.length],
    ...shape(undecided),
    ["    common", undecided.length - undecidedMissing],
    ["    missing", undecidedMissing],
  ];
}

export default defineBuiltin({
  summary: "find what this repository and a peer have in common",
  usage: "[--rev REV] [OTHER]",
  options: {
    rev: { type: "list", valueName: "REV", help: "ask only about this changeset and its ancestors" },
    ...remoteOptions,
  },
  arguments: { max: 1 },
  async run({ repo, queries, ui, session, options, args }) {
    const { location } = onlyPath(pullPaths(session, args), "debugdiscovery", args[0]);
    const ancestorsOf = await chosenRevs(queries, options);
    const start = performance.now();
    const discovery = await withPeer(peerContext(session, options), location, (peer) => {
      ui.status(`comparing with ${hidePassword(location)}\n`);
      return discover(repo, peer, { ancestorsOf });
    });
    const line = (label: string, count: number) =>
      ui.write(`${`${label}:`.padEnd(23)}${String(count).padStart(9)}\n`);
    ui.write(`elapsed time:  ${((performance.now() - start) / 1000).toFixed(6)} seconds\n`);
    line("round-trips", discovery.roundTrips);
    line("queries", discovery.queries);
    ui.write("heads summary:\n");
    for (const [label, count] of statistics(repo, discovery)) line(label, count);
    ui.note(`common heads: ${discovery.common.map(shortId).sort().join(" ")}\n`);
  },
});
