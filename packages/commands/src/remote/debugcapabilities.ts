import { sortedText } from "@amalgam/base/bytes";
import { bundleCapabilitiesOf, encodeCapabilities } from "@amalgam/exchange/wire/encoding";
import { defineBuiltin } from "../definition/define.ts";
import { withNamedPeer } from "./peers.ts";

export default defineBuiltin({
  summary: "list what a peer can do",
  usage: "PATH",
  arguments: { min: 1, max: 1 },
  repository: "none",
  run: ({ ui, session, args }) =>
    withNamedPeer(session, args[0], {}, async ({ capabilities }) => {
      ui.write("Main capabilities:\n");
      for (const capability of encodeCapabilities(capabilities)) ui.write(`  ${capability}\n`);
      const features = bundleCapabilitiesOf(capabilities);
      if (!features) return;
      ui.write("Bundle2 capabilities:\n");
      for (const name of sortedText(features.keys())) {
        ui.write(
          `  ${name}\n${features
            .get(name)
            ?.map((value) => `    ${value}\n`)
            .join("")}`,
        );
      }
    }),
});
