import { defineBuiltin } from "../definition/define.ts";
import { withNamedPeer } from "./peers.ts";

export default defineBuiltin({
  summary: "connect to a peer and describe it",
  usage: "PATH",
  arguments: { min: 1, max: 1 },
  repository: "none",
  run: ({ ui, session, args }) =>
    withNamedPeer(session, args[0], {}, async ({ url, local, canPush }) => {
      ui.write(`url: ${url}\nlocal: ${local ? "yes" : "no"}\npushable: ${canPush ? "yes" : "no"}\n`);
    }),
});
