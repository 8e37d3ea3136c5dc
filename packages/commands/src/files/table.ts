import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "add", load: () => import("./add.ts") },
  { name: "addremove", load: () => import("./addremove.ts") },
  { name: "cat", load: () => import("./cat.ts") },
  { name: "commit", aliases: ["ci"], load: () => import("./commit.ts") },
  { name: "copy", aliases: ["cp"], load: () => import("./copy.ts") },
  { name: "debugdirstate", aliases: ["debugstate"], load: () => import("./debugdirstate.ts") },
  { name: "debugfileset", load: () => import("./debugfileset.ts") },
  { name: "debugignore", load: () => import("./debugignore.ts") },
  { name: "debugpathcomplete", load: () => import("./debugpathcomplete.ts") },
  {
    name: "debugrebuilddirstate",
    aliases: ["debugrebuildstate"],
    load: () => import("./debugrebuilddirstate.ts"),
  },
  { name: "debugsetparents", load: () => import("./debugsetparents.ts") },
  { name: "debugwalk", load: () => import("./debugwalk.ts") },
  { name: "files", load: () => import("./files.ts") },
  { name: "forget", load: () => import("./forget.ts") },
  { name: "locate", load: () => import("./locate.ts") },
  { name: "manifest", load: () => import("./manifest.ts") },
  { name: "purge", aliases: ["clean"], load: () => import("./purge.ts") },
  { name: "remove", aliases: ["rm"], load: () => import("./remove.ts") },
  { name: "rename", aliases: ["move", "mv"], load: () => import("./rename.ts") },
  { name: "revert", load: () => import("./revert.ts") },
  { name: "status", aliases: ["st"], load: () => import("./status.ts") },
];
