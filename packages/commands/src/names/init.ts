import { resolve } from "node:path";
import { createRemoteRepository, isRemote } from "@amalgam/exchange/open-peer";
import { expandLocation } from "@amalgam/exchange/paths";
import { localPath } from "@amalgam/exchange/url";
import { createRepository } from "@amalgam/repo/create";
import { defineBuiltin } from "../define.ts";
import { peerContext, remoteOptions } from "../remote/peers.ts";

export default defineBuiltin({
  summary: "create a repository",
  usage: "[-e CMD] [--remotecmd CMD] [DEST]",
  description: `Makes an empty repository in DEST, which is the current folder by default and is created if it is missing.
DEST can also be an ssh:// URL, or a name from [paths].`,
  options: remoteOptions,
  arguments: { max: 1 },
  repository: "none",
  async run({ ui, config, session, options, args: [destination = "."] }) {
    const location = expandLocation(session, destination);
    if (isRemote(location)) return createRemoteRepository(peerContext(session, options), location);
    const path = localPath(location);
    return createRepository(resolve(ui.cwd, path), config, { shownPath: path });
  },
});
