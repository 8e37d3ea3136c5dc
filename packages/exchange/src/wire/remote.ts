import { HgError } from "@amalgam/base/errors";
import type { Remote } from "@amalgam/repo/history/wire";
import type { Peer } from "../peer.ts";

/** A peer as extensions see it. */
export function remoteOf(peer: Peer): Remote {
  const wire = () => {
    if (peer.wire) return peer.wire;
    throw new HgError("abort", `${peer.url} is not a server, and takes no commands`);
  };
  return {
    url: peer.url,
    access: () => peer.wire?.access() ?? { location: peer.url },
    root: peer.local && !peer.local.isScratch ? peer.local.root : undefined,
    get capabilities() {
      return peer.capabilities;
    },
    call: (command, args) => wire().call(command, args),
    callEach: (command, calls) => wire().callEach(command, calls),
    download: (command, args, receive) => wire().download(command, args, receive),
    upload: (command, args, body) => wire().upload(command, args, body),
    substitute: (command, replacement) => peer.wire?.substitute(command, replacement),
  };
}
