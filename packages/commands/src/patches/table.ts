import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "annotate", aliases: ["blame"], load: () => import("./annotate.ts") },
  { name: "archive", load: () => import("./archive.ts") },
  { name: "diff", load: () => import("./diff.ts") },
  { name: "export", load: () => import("./export.ts") },
  { name: "grep", load: () => import("./grep.ts") },
  { name: "import", aliases: ["patch"], load: () => import("./import.ts") },
  { name: "record", load: () => import("./record.ts") },
];
