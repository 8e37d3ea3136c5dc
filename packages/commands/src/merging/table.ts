import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "backout", load: () => import("./backout.ts") },
  { name: "debugdate", load: () => import("./debugdate.ts") },
  { name: "debugmergestate", load: () => import("./debugmergestate.ts") },
  { name: "debugpathcopies", load: () => import("./debugpathcopies.ts") },
  { name: "debugpickmergetool", load: () => import("./debugpickmergetool.ts") },
  { name: "merge", load: () => import("./merge.ts") },
  { name: "resolve", load: () => import("./resolve.ts") },
  { name: "shelve", load: () => import("./shelve.ts") },
  { name: "unshelve", load: () => import("./unshelve.ts") },
  { name: "update", aliases: ["up", "checkout", "co"], load: () => import("./update.ts") },
];
