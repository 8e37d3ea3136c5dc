import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "bundle", load: () => import("./bundle.ts") },
  { name: "clone", load: () => import("./clone.ts") },
  { name: "incoming", aliases: ["in"], load: () => import("./incoming.ts") },
  { name: "outgoing", aliases: ["out"], load: () => import("./outgoing.ts") },
  { name: "paths", load: () => import("./paths.ts") },
  { name: "pull", load: () => import("./pull.ts") },
  { name: "push", load: () => import("./push.ts") },
  { name: "unbundle", load: () => import("./unbundle.ts") },
];
