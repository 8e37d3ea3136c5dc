import { HgError } from "@amalgam/base/errors";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { listExtensions } from "./list.ts";
import { switchExtensions } from "./switch.ts";

const options = {
  enable: {
    type: "list",
    valueName: "NAME",
    help: "turn an extension on in your hgrc; NAME=PATH for a file or folder",
  },
  disable: { type: "list", valueName: "NAME", help: "turn an extension off in your hgrc" },
  local: { short: "l", type: "boolean", help: "change the repository's hgrc instead of yours" },
  new: { type: "string", valueName: "NAME", help: "start a new extension, in a folder of that name" },
  ...templateOptions,
} as const;

export type ExtensionsCall = BuiltinCall<typeof options, "optional">;

export default defineBuiltin({
  summary: "list, enable, disable or create extensions",
  usage: "[--enable NAME | --disable NAME] [--local] | --new NAME",
  description: `Without options, lists the extensions that are enabled, those that failed to load and why, and the
bundled ones that are not enabled, each with where it comes from.

--enable and --disable change one line of your hgrc and keep the rest, comments included. An extension is loaded
before it is enabled, so one that does not work is refused.

--new writes a TypeScript package with a command and a passing test, ready to commit and to publish.

Templates have name, status, origin, summary, version and error. 'hg help extensions' says more.`,
  options,
  repository: "optional",
  arguments: { max: 0 },
  async run(call) {
    const switching = atMostOneOf(call.options, "enable", "disable");
    atMostOneOf(call.options, switching ?? "enable", "new", "template");
    if (switching) return switchExtensions(call);
    if (call.options.local) throw new HgError("input", "--local needs --enable or --disable");
    if (call.options.new === undefined) return listExtensions(call);
    return (await import("./scaffold.ts")).scaffoldExtension(call.ui, call.options.new);
  },
});
