// With `cmdserver.resident`, `hg` leaves its command to `hgc`, so that there is one client to get right.
import { hasEscapedBytes } from "@amalgam/base/bytes";
import { installationFolder, isStandalone } from "@amalgam/base/platform/installation";
import { join } from "@amalgam/base/platform/paths";
import { runInOurPlace } from "@amalgam/base/platform/programs";
import type { Environment } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { namesOwnFile, needsOwnProcess } from "./own-process.ts";

/** Gives the exit code, or undefined if the command is to run here. */
export function handOver(
  args: readonly string[],
  env: Environment,
  config: Config,
): Promise<number> | undefined {
  // `hgc` would start `hg` again for these, and cannot be given our further descriptors.
  if (isStandalone() || needsOwnProcess(args, config) || namesOwnFile(env.HGRCPATH)) return undefined;
  // Node passes only UTF-8 to a child.
  if ([...args, ...Object.values(env)].some((text) => text && hasEscapedBytes(text))) return undefined;
  const client = join(installationFolder(), "bin/hgc");
  return runInOurPlace(["/bin/sh", client, `--resident-caller=${process.pid}`, ...args], env);
}
