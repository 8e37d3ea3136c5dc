import { Config } from "../../packages/config/src/config.ts";
import { Plugins } from "../../packages/dispatch/src/session/plugins.ts";
import { program } from "../../packages/sdk/src/host.ts";

/** The program with every bundled extension. They are in the settings too, where narrow looks for sparse. */
export async function withAllExtensions() {
  const config = new Config();
  for (const { name } of program.bundled) config.set("extensions", name, "");
  const plugins = new Plugins(config, program.builtins);
  for (const { load } of program.bundled) plugins.install((await load()).default);
  return plugins;
}
