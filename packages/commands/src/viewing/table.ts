import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "log", aliases: ["history"], load: () => import("./log.ts") },
  { name: "debugrevspec", load: () => import("./debugrevspec.ts") },
  { name: "debugtemplate", load: () => import("./debugtemplate.ts") },
];
