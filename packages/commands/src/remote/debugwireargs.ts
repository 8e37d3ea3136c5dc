import { toText } from "@amalgam/base/bytes";
import { WirePeer } from "@amalgam/exchange/wire/wire-peer";
import { defineBuiltin } from "../definition/define.ts";
import { remoteOptions, withNamedPeer } from "./peers.ts";

export default defineBuiltin({
  summary: "have a peer echo some arguments",
  usage: "REPO [OPTIONS]... ONE TWO",
  options: {
    three: { type: "string", help: "a third argument" },
    four: { type: "string", help: "a fourth argument" },
    five: { type: "string", help: "an argument that the wire protocol does not carry" },
    ...remoteOptions,
  },
  arguments: { min: 3, max: 3 },
  repository: "none",
  run: ({ ui, session, options, args: [location, one, two] }) =>
    withNamedPeer(session, location, options, async (peer) => {
      const { three, four, five } = options;
      const echo =
        peer instanceof WirePeer
          ? toText(await peer.transport.call("debugwireargs", { one, two, three, four }))
          : [one, two, three, four, five].map((value) => value ?? "None").join(" ");
      ui.write(`${echo}\n`);
    }),
});
