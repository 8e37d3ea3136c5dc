// The settings that change Mercurial's results or safety, and do nothing here. Those that only tune its speed, its
// debugging output or its Python are left out.
import type { Config } from "./config.ts";
import { parseBoolean } from "./values.ts";

const COMMITTING = "absorb amend backout commit graft histedit import rebase split transplant uncommit";
const MERGING = "backout graft histedit merge rebase unshelve update";

/** Each with the commands that it would matter to. None stands for all. */
const WITHOUT_EFFECT: readonly (readonly [section: string, name: string, commands?: string])[] = [
  ["devel", "disableloaddefaultcerts", "clone incoming outgoing pull push"],
  ["devel", "servercafile", "serve"],
  ["devel", "serverrequirecert", "serve"],
  ["experimental", "copies.read-from", MERGING],
  ["experimental", "copies.write-to", COMMITTING],
  ["experimental", "extra-filter-revs"],
  ["experimental", "relaxed-block-sync-merge", MERGING],
  ["experimental", "stream-v3", "bundle clone serve"],
  ["experimental", "update.atomic-file", "update"],
  ["experimental", "xdiff", "annotate diff export"],
  ["profiling", "enabled"],
  ["ui", "timestamp-output"],
];

function differsFromDefault(config: Config, section: string, name: string): boolean {
  const value = config.string(section, name, "");
  const usual = config.known.find(section, name)?.default ?? "";
  return typeof usual === "boolean" ? parseBoolean(value) !== usual : value !== usual;
}

/** The keys of those that are in force, for one command or for any. */
export function settingsWithoutEffect(config: Config, command?: string): string[] {
  return WITHOUT_EFFECT.filter(
    ([section, name, commands]) =>
      config.has(section, name) &&
      differsFromDefault(config, section, name) &&
      (!command || !commands || commands.split(" ").includes(command)),
  ).map(([section, name]) => `${section}.${name}`);
}
