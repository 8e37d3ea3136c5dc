import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "abort", load: () => import("./abort.ts") },
  { name: "completion", load: () => import("./completion.ts") },
  { name: "config", aliases: ["showconfig", "debugconfig"], load: () => import("./config.ts") },
  { name: "continue", load: () => import("./continue.ts") },
  { name: "debugcolor", load: () => import("./debugcolor.ts") },
  { name: "debugcommands", load: () => import("./debugcommands.ts") },
  { name: "debugcomplete", load: () => import("./debugcomplete.ts") },
  { name: "extensions", aliases: ["debugextensions"], load: () => import("./extensions.ts") },
  { name: "help", load: () => import("./help.ts") },
  { name: "version", load: () => import("./version.ts") },
];
