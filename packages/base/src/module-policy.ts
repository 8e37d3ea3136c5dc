import { HgError } from "./errors.ts";
import type { Environment } from "./ui.ts";

/**
 * Which implementations may run: `pure` is JavaScript alone, `accelerated` is native code and WebAssembly
 * or a failure, and `allow` is the accelerated ones wherever they load.
 */
export type ModulePolicy = "allow" | "accelerated" | "pure";

const POLICIES: Readonly<Record<string, ModulePolicy>> = {
  allow: "allow",
  accelerated: "accelerated",
  pure: "pure",
  // Mercurial's names.
  c: "accelerated",
  cffi: "accelerated",
  "rust+c": "accelerated",
  "cffi-allow": "allow",
  "rust+c-allow": "allow",
  py: "pure",
};

export function modulePolicyOf(env: Environment): ModulePolicy {
  const name = env.HGMODULEPOLICY || "allow";
  if (Object.hasOwn(POLICIES, name)) return POLICIES[name];
  throw new HgError("config", `invalid HGMODULEPOLICY '${name}'`, { hint: "use allow, accelerated or pure" });
}
