import { HgError } from "@amalgam/base/errors";
import { resolve } from "@amalgam/base/platform/paths";
import { compressor } from "@amalgam/base/streams/engines";
import { decodeIds } from "@amalgam/exchange/wire/encoding";
import { changegroupPart } from "@amalgam/repo/bundle/parts";
import { writeStreamFile } from "@amalgam/repo/bundle/write";
import { encodeChangegroupBundle, encodePartsBundle } from "@amalgam/store/bundle/container";
import { defineBuiltin } from "../definition/define.ts";
import { withNamedPeer } from "./peers.ts";

const ENGINES = new Map([
  ["none", "none"],
  ["bzip2", "bzip2"],
  ["gzip", "zlib"],
] as const);

export default defineBuiltin({
  summary: "save a bundle from a peer",
  usage: "REPO FILE [-H|-C ID]...",
  options: {
    head: { short: "H", type: "list", valueName: "ID", help: "the full hash of a changeset to fetch" },
    common: { short: "C", type: "list", valueName: "ID", help: "the full hash of a changeset to leave out" },
    type: {
      short: "t",
      type: "string",
      valueName: "TYPE",
      default: "bzip2",
      help: "none, bzip2, gzip or bundle2",
    },
  },
  arguments: { min: 2, max: 2 },
  repository: "none",
  run({ ui, session, options, args: [location, file] }) {
    const type = options.type.toLowerCase();
    const engine = [...ENGINES].find(([name]) => name === type)?.[1];
    if (!engine && type !== "bundle2")
      throw new HgError("abort", "unknown bundle type specified with --type");
    const [heads, common] = [options.head, options.common].map((ids) =>
      ids.length > 0 ? decodeIds(ids.join(" ")) : undefined,
    );
    return withNamedPeer(session, location, {}, async (peer) => {
      const changegroup = await peer.getBundle({ heads, common });
      const bundle = engine
        ? encodeChangegroupBundle(changegroup, compressor(engine))
        : encodePartsBundle([changegroupPart({ requirements: new Set() }, changegroup, "01")]);
      writeStreamFile(resolve(ui.cwd, file), bundle);
    });
  },
});
