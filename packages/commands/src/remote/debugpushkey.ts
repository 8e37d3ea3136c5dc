import { sortedText, toByteString } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { defineBuiltin } from "../definition/define.ts";
import { withNamedPeer } from "./peers.ts";

function escaped(text: string): string {
  const hex = (byte: string) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return toByteString(text)
    .replace(/[\\']/g, "\\$&")
    .replace(/[^ -~]/g, hex);
}

export default defineBuiltin({
  summary: "list or change a peer's keys",
  usage: "REPO NAMESPACE [KEY OLD NEW]",
  description: "Lists a namespace such as bookmarks or phases, or sets KEY to NEW if it has the value OLD.",
  arguments: { min: 2, max: 5 },
  repository: "none",
  run({ ui, session, args: [location, namespace, ...change] }) {
    if (change.length % 3 !== 0) throw new HgError("input", "a change needs KEY, OLD and NEW");
    return withNamedPeer(session, location, {}, async (peer) => {
      if (change.length > 0) {
        const succeeded = await peer.pushKey(
          namespace,
          ui.encoding.fromLocal(change[0]),
          change[1],
          change[2],
        );
        ui.status(succeeded ? "True\n" : "False\n");
        return Number(!succeeded);
      }
      const keys = await peer.listKeys(namespace);
      for (const key of sortedText(keys.keys()))
        ui.write(`${escaped(key)}\t${escaped(keys.get(key) ?? "")}\n`);
      return 0;
    });
  },
});
