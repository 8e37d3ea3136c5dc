import { resolve } from "@amalgam/base/platform/paths";
import { expandLocation } from "@amalgam/config/paths";
import { localPath } from "@amalgam/config/url";
import { createRemoteRepository, isRemote, openPeer } from "@amalgam/exchange/peers/open-peer";
import { createRepository, warnOfIgnoredFormats } from "@amalgam/repo/repository/create";
import { defineBuiltin } from "../definition/define.ts";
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
    if (isRemote(location)) {
      const context = peerContext(session, options);
      await createRemoteRepository(context, location);
      // Connecting proves that the other machine made something that it can serve.
      await (await openPeer(context, location)).close();
    } else {
      warnOfIgnoredFormats(ui, config);
      createRepository(resolve(ui.cwd, localPath(location)), config, { shownPath: localPath(location) });
    }
  },
});
