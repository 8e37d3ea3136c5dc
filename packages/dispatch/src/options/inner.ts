import { HgError } from "@amalgam/base/errors";
import type { Overrides } from "@amalgam/config/config";
import { parseConfigOption } from "./early.ts";
import { flagName } from "./flag-name.ts";
import type { GlobalOptions } from "./global-options.ts";

/** These are read when a repository is opened, and the inner command opens none. */
const SETTLED_SECTIONS = ["extensions", "hooks"];

function refusal(option: string): HgError {
  return new HgError("input", `runCommand cannot take ${option}`, {
    hint: "it takes --quiet, --verbose, --debug, --noninteractive, --hidden and --config; see openRepository",
  });
}

/** The settings that the global options stand for, on the line of a command that another command runs. */
export function innerSettings(options: GlobalOptions): Overrides {
  const {
    quiet = false,
    verbose = false,
    debug = false,
    noninteractive,
    config,
    hidden: _,
    ...others
  } = options;
  const refused = Object.entries(others).find(([, value]) => [value ?? []].flat().length > 0);
  if (refused) throw refusal(`--${flagName(refused[0])}`);
  const items = config.map((item) => parseConfigOption(item));
  for (const [section] of items)
    if (SETTLED_SECTIONS.includes(section)) throw refusal(`--config for [${section}]`);
  return {
    ...Object.fromEntries(items.map(([section, name, value]) => [`${section}.${name}`, value])),
    ...((quiet || verbose || debug) && { "ui.quiet": quiet, "ui.verbose": verbose, "ui.debug": debug }),
    ...(noninteractive && { "ui.interactive": false }),
  };
}
