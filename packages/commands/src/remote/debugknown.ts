import { decodeIds } from "@amalgam/exchange/wire/encoding";
import { defineBuiltin } from "../definition/define.ts";
import { withNamedPeer } from "./peers.ts";

export default defineBuiltin({
  summary: "ask a peer which changesets it has",
  usage: "REPO ID...",
  description: "Prints 1 or 0 for each full hash.",
  arguments: { min: 1 },
  repository: "none",
  run: ({ ui, session, args: [location, ...ids] }) =>
    withNamedPeer(session, location, {}, async (peer) => {
      ui.write(`${(await peer.known(decodeIds(ids.join(" ")))).map(Number).join("")}\n`);
    }),
});
