import { HgError } from "@amalgam/base/errors";
import { flagName } from "@amalgam/dispatch/options/flag-name";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { showSettings } from "./show.ts";

const options = {
  untrusted: { short: "u", type: "boolean", help: "include what untrusted files say" },
  expAllKnown: {
    type: "boolean",
    advanced: true,
    help: "list every known setting, with its value or default",
  },
  edit: { short: "e", type: "boolean", help: "edit your own hgrc" },
  local: { short: "l", type: "boolean", help: "edit the repository's hgrc" },
  source: { type: "boolean", help: "show where each value was set" },
  shared: { type: "boolean", advanced: true, help: "edit the hgrc of the repository that this one shares" },
  nonShared: {
    type: "boolean",
    advanced: true,
    help: "edit the repository's hgrc that shares do not inherit",
  },
  global: { short: "g", type: "boolean", help: "edit the system's hgrc" },
  check: { type: "boolean", help: "look for mistakes in the hgrc files" },
  importGit: { type: "boolean", help: "offer the settings that match your Git configuration" },
  ...templateOptions,
} as const;

export type ConfigCall = BuiltinCall<typeof options, "optional">;

export default defineBuiltin({
  summary: "show, check or edit the settings",
  usage: "[OPTION]... [NAME]...",
  description: `Without arguments, prints every item that is set. A NAME is a section or section.name. For a single
section.name only the value is printed.

--check reports unknown keys, values of the wrong type, includes that are missing, and comments or quotes that
have become part of a value.

--import-git reads your .gitconfig, or the file given instead of NAME, and prints the hgrc lines for your name,
email, editor, pager and ignore file. On a terminal it offers to add them to your hgrc.

Templates have name, value, source and defaultvalue. 'hg help config.files' and 'hg help config.syntax' describe
the files.

Exits with 1 if nothing matches, or if --check finds a problem.`,
  options,
  repository: "optional",
  async run(call) {
    const file = atMostOneOf(call.options, "local", "global", "shared", "nonShared");
    const mode = atMostOneOf(call.options, file ?? "edit", "check", "importGit");
    if (mode === undefined) return showSettings(call);
    if (mode === "check") return (await import("./check.ts")).checkSettings(call);
    if (call.options.template)
      throw new HgError("input", `cannot specify both --${flagName(mode)} and --template`);
    if (mode === "importGit") return (await import("./import-git.ts")).importFromGit(call);
    return (await import("./edit.ts")).editSettings(call, mode);
  },
});
