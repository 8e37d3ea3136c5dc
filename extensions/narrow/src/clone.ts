import { HgError, type Host, type NarrowPatterns, platform, type WrappedCall } from "amalgam-hg";
import { readSpecFile } from "./spec-file.ts";

const PATTERN_OPTIONS = {
  include: { type: "list", valueName: "PATH", help: "with --narrow, fetch this file or folder" },
  exclude: { type: "list", valueName: "PATH", help: "with --narrow, do not fetch this one" },
} as const;

export function extendClone(host: Host): void {
  const optionsOf = host.commands.addOptions("clone", {
    narrow: { type: "boolean", help: "fetch the history of only the included files" },
    narrowspec: {
      type: "string",
      valueName: "FILE",
      help: "make a narrow clone with the rules in this file",
    },
    depth: { type: "string", advanced: true, help: "leave out older history (not supported)" },
  });
  // The sparse extension has options of the same names, which then serve both.
  const hasSparse = ["sparse", "hgext.sparse"].some(
    (key) => host.config.string("extensions", key)?.startsWith("!") === false,
  );
  if (!hasSparse) host.commands.addOptions("clone", PATTERN_OPTIONS);
  let wanted: (NarrowPatterns & { readonly text: string }) | undefined;

  function requested(call: WrappedCall): typeof wanted {
    const { ui, args, repositories } = call;
    const { narrow, narrowspec, depth } = optionsOf(call);
    const { include, exclude } = call.options as Record<keyof NarrowPatterns, string[]>;
    if (depth) throw new HgError("input", "--depth is not supported");
    if (!narrow && !narrowspec) {
      if (hasSparse || include.length + exclude.length === 0) return undefined;
      throw new HgError("input", "--include and --exclude need --narrow");
    }
    if (args[1] && repositories?.locate(args[1]).isRemote)
      throw new HgError("input", "cannot make a narrow clone on another machine");
    if (narrowspec) ui.status(`reading narrowspec from '${platform.paths.resolve(ui.cwd, narrowspec)}'\n`);
    return { include, exclude, text: narrowspec ? readSpecFile(ui, narrowspec) : "" };
  }

  host.wrapCommand("clone", async (next, call) => {
    wanted = requested(call);
    try {
      return await next(call);
    } finally {
      wanted = undefined;
    }
  });
  host.hooks.cloneCreated?.tap("narrow", ({ storage: { narrowing } }) => {
    if (!wanted) return;
    const { include, exclude } = narrowing.parse(wanted.text);
    narrowing.narrow({ include: [...include, ...wanted.include], exclude: [...exclude, ...wanted.exclude] });
  });
}
