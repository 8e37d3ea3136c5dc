// What the commands that reach other repositories share.

import type { OptionTable, OptionValues } from "@amalgam/api/interfaces/options";
import { onlyPath, pullPaths, type RemotePath } from "@amalgam/config/paths";
import type { Session } from "@amalgam/dispatch/session/session";
import type { Peer, PeerContext } from "@amalgam/exchange/peer";
import { LocalPeer } from "@amalgam/exchange/peers/local-peer";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { expandBranches, type RevisionChoice } from "@amalgam/exchange/revisions";
import type { Queries } from "@amalgam/query/queries";

export const remoteOptions = {
  ssh: { short: "e", type: "string", valueName: "CMD", help: "the ssh command to run" },
  remotecmd: { type: "string", valueName: "CMD", help: "the hg command to run on the other machine" },
  insecure: { type: "boolean", help: "accept any certificate from the server" },
} as const satisfies OptionTable;

export function peerContext(
  session: Session,
  options: Partial<OptionValues<typeof remoteOptions>> = {},
): PeerContext {
  return {
    ui: session.ui,
    config: session.config,
    openRepository: (path) => session.openRepository(path),
    requirements: session.plugins.registry.requirements,
    peers: session.peers,
    ssh: options.ssh,
    remoteCommand: options.remotecmd,
    insecure: options.insecure,
  };
}

interface RevisionOptions {
  readonly rev?: readonly string[];
  readonly branch?: readonly string[];
}

/** The peer's revisions that the options and a path name. */
export function revisionChoice(
  { ui }: Session,
  { rev = [], branch = [] }: RevisionOptions,
  path?: RemotePath,
): RevisionChoice {
  const stored = (name: string) => ui.encoding.fromLocal(name);
  return {
    revs: rev.map(stored),
    branches: branch.map(stored),
    fragment: path?.branch && stored(path.branch),
  };
}

/** Our own revisions that the options and a path name. Undefined if they name none. */
export async function chosenRevs(
  queries: Queries,
  { rev = [], branch = [] }: RevisionOptions,
  path?: RemotePath,
): Promise<number[] | undefined> {
  const { repo } = queries;
  const branches = branch.map((name) => repo.ui.encoding.fromLocal(name));
  const specs = await expandBranches(
    new LocalPeer(repo),
    { revs: rev, branches, fragment: path?.branch },
    repo,
  );
  return specs.length === 0
    ? undefined
    : [...queries.revs(specs)].map((number) => repo.changeset(number).rev);
}

/** Connects to a location or a name from `[paths]` for the length of `use`. */
export function withNamedPeer<Result>(
  session: Session,
  name: string,
  options: Parameters<typeof peerContext>[1],
  use: (peer: Peer) => Promise<Result>,
): Promise<Result> {
  const { location } = onlyPath(pullPaths(session, [name]), "this command", name);
  return withPeer(peerContext(session, options), location, use);
}
