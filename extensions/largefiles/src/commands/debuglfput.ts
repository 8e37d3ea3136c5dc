import { defineCommand, HgError, platform } from "amalgam-hg";
import { hashOf } from "../store/local-store.ts";
import { lackedBy, send } from "../store/transfer.ts";
import { REMOTE_OPTIONS } from "./pulling.ts";

export default defineCommand({
  name: "debuglfput",
  summary: "send any file to the store that a push would go to, and print its hash",
  usage: "FILE",
  options: REMOTE_OPTIONS,
  arguments: { min: 1, max: 1 },
  async run({ repo, ui, config, options, args }) {
    const destination = ["default-push", "default"].find((name) => config.has("paths", name));
    if (!destination) throw new HgError("config", "default repository not configured!");
    const path = platform.paths.resolve(ui.cwd, args[0]);
    const hash = hashOf(platform.files.readPieces(path));
    await repo.withRemote(destination, options, async (remote) => {
      if ((await lackedBy(repo, remote, [{ path, hash }])).length > 0) await send(repo, remote, hash, path);
    });
    ui.write(`${hash}\n`);
  },
});
