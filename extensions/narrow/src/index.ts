import { defineExtension, HgError, type Repository } from "amalgam-hg";
import { extendClone } from "./clone.ts";

const NAME = "narrow";

/** The wire commands that can send files without a `preoutgoing` event, with their arguments. */
const UNANNOUNCED = {
  getbundle: ["*"],
  stream_out: [],
  get_cached_bundle_inline: ["path"],
  narrow_widen: "oldincludes oldexcludes newincludes newexcludes commonheads cgversion known ellipses".split(
    " ",
  ),
};

/** Mercurial keeps files from some users by `[narrowacl]`, and ignoring it would hand those out. */
function refuseToServe({ hooks }: Repository): void {
  const error = "the [narrowacl] section is not supported, so nothing is served";
  hooks.eventNamed("preoutgoing").tap(NAME, ({ source }) => {
    if (source === "serve" || source === "pull") throw new HgError("abort", error);
  });
  hooks.wireCommands.tap(NAME, (commands) => [
    ...commands,
    ...Object.entries(UNANNOUNCED).map(([name, names]) => ({
      name,
      arguments: names,
      answer: () => ({ error: `${error}\n` }),
    })),
  ]);
}

export default defineExtension({
  name: NAME,
  after: ["sparse"],
  summary: "clone the history of only some files",
  description: `'hg clone --narrow --include FOLDER' fetches every changeset, and the history of just the chosen files. \
'hg tracked' changes the choice later. The server needs this extension too, unless it is a local path.

Commits, merges and rewrites keep the files that the clone lacks. What would need their contents is refused.`,
  setup(host) {
    host.requirements.add("narrowhg-experimental");
    host.commands.addLazy({ name: "tracked", load: () => import("./tracked.ts") });
    extendClone(host);
    host.hooks.repositoryOpened.tap(NAME, (repo) => {
      repo.hooks.capabilities.tap(NAME, (names) => [...names, "exp-narrow-1"]);
      if (repo.config.items("narrowacl").length > 0) refuseToServe(repo);
    });
  },
});
