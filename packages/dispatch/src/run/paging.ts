import type { Config } from "@amalgam/config/config";
import { enabledExtensions } from "@amalgam/core/loader/enabled";
import type { StreamUi } from "@amalgam/terminal/stream-ui";
import type { ParsedCall } from "../calls/prepare-command.ts";
import type { GlobalOptions } from "../options/global-options.ts";

const USUALLY_ATTENDED = ["annotate", "cat", "diff", "export", "glog", "log", "qdiff"];

/** The first of the command's names that the settings speak of decides. */
function isAttended(config: Config, names: readonly string[]): boolean {
  const attended = config.has("pager", "attend") ? config.list("pager", "attend") : USUALLY_ATTENDED;
  const ignored = config.list("pager", "ignore");
  for (const name of names) {
    if (config.string("pager", `attend-${name}`)) return config.boolean("pager", `attend-${name}`);
    if (attended.length > 0 ? attended.includes(name) : !ignored.includes(name)) return true;
  }
  return false;
}

/** `--pager` and the old `pager` extension decide for a command, which otherwise asks for a pager itself. */
export function applyPaging(
  ui: StreamUi,
  config: Config,
  globals: GlobalOptions | undefined,
  { typedName, entry }: ParsedCall,
): void {
  if (globals?.pager && globals.pager !== "auto") ui.page(typedName);
  else if (enabledExtensions(config).some(({ name }) => name === "pager")) {
    const names = typedName === entry.name ? [entry.name, ...entry.aliases] : [typedName];
    if (isAttended(config, names)) ui.page("");
    else config.set("pager", "pager", "", "pager");
  }
}
