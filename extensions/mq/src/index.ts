import { type Config, defineExtension, type ExtensionPoint, type LazyCommand } from "amalgam-hg";
import { guardCommands } from "./commands.ts";
import { guardPatches } from "./guards.ts";
import { appliedPatches } from "./queue.ts";

const DESCRIPTION = `Amalgam has none of mq's commands, such as qnew and qpop: run those with Mercurial. This extension
keeps the patches that Mercurial has applied safe meanwhile.

As in Mercurial, you cannot commit, import or rebase on top of an applied patch, push one without --force unless
it is secret, or use histedit while any is applied. Stripping or rewriting an applied patch is refused as well,
since the queue would be left naming a changeset that is gone.`;

const STRIP_COMMAND: ExtensionPoint<LazyCommand> = "strip.command";

function isListed(config: Config, extension: string): boolean {
  return config.items("extensions").some(([key]) => key.replace(/^hgext[./]/, "") === extension);
}

export default defineExtension({
  name: "mq",
  summary: "protect the patches that Mercurial's mq has applied",
  description: DESCRIPTION,
  setup(host) {
    host.hooks.repositoryOpened.tap("mq", guardPatches);
    guardCommands(host);
    // Many enable mq only for this. `requires` would lose the guards to a `strip = !`.
    if (isListed(host.config, "mq") && !isListed(host.config, "strip"))
      for (const command of host.contributions(STRIP_COMMAND)) host.commands.addLazy(command);
    host.revsets.add({
      name: "mq",
      help: "mq(): the applied mq patches",
      matcher(repo) {
        const ids = new Set(appliedPatches(repo).map(({ changeset }) => changeset.id));
        return ({ id }) => ids.has(id);
      },
    });
  },
});
