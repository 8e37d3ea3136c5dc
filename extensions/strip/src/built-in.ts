import type { Extension, ExtensionPoint, LazyCommand } from "amalgam-hg";

/** For an extension that gives `hg strip` too, as mq does. */
const STRIP_COMMAND: ExtensionPoint<LazyCommand> = "strip.command";

export const stripCommand = (name: string): LazyCommand => ({ name, load: () => import("./command.ts") });

export default {
  name: "strip",
  setup(host) {
    host.commands.addLazy(stripCommand("debugstrip"));
    host.contribute(STRIP_COMMAND, stripCommand("strip"));
  },
} satisfies Extension;
