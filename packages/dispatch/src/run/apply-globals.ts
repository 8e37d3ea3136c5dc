import { HgError } from "@amalgam/base/errors";
import type { Config } from "@amalgam/config/config";
import { parseBoolean } from "@amalgam/config/values";
import type { GlobalOptions } from "../options/global-options.ts";

/** Turns the global options into the settings that they stand for. */
export function applyGlobalOptions(config: Config, options: GlobalOptions): void {
  if (options.debugger) {
    throw new HgError("input", "--debugger is not supported", {
      hint: "run with NODE_OPTIONS=--inspect-brk",
    });
  }
  if (options.verbose || options.debug || options.quiet) {
    for (const name of ["verbose", "debug", "quiet"] as const)
      config.set("ui", name, options[name] ?? false, `--${name}`);
  }
  if (options.traceback) config.set("ui", "traceback", "on", "--traceback");
  if (options.noninteractive) config.set("ui", "interactive", "off", "-y");
  if (options.color) config.set("ui", "color", options.color, "--color");
  if (options.pager && options.pager !== "auto") {
    config.set("ui", "paginate", parseBoolean(options.pager) ?? false, "--pager");
  }
}
