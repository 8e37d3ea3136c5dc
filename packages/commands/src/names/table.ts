import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "bisect", load: () => import("./bisect.ts") },
  { name: "bookmarks", aliases: ["bookmark"], load: () => import("./bookmarks.ts") },
  { name: "branch", load: () => import("./branch.ts") },
  { name: "branches", load: () => import("./branches.ts") },
  { name: "debugnamecomplete", load: () => import("./debugnamecomplete.ts") },
  { name: "debugobsolete", load: () => import("./debugobsolete.ts") },
  { name: "debugstrip", load: () => import("./debugstrip.ts") },
  { name: "debugsuccessorssets", load: () => import("./debugsuccessorssets.ts") },
  { name: "debugupdatecaches", load: () => import("./debugupdatecaches.ts") },
  { name: "debugwhyunstable", load: () => import("./debugwhyunstable.ts") },
  { name: "heads", load: () => import("./heads.ts") },
  { name: "identify", aliases: ["id"], load: () => import("./identify.ts") },
  { name: "init", load: () => import("./init.ts") },
  { name: "parents", load: () => import("./parents.ts") },
  { name: "phase", load: () => import("./phase.ts") },
  { name: "root", load: () => import("./root.ts") },
  { name: "summary", aliases: ["sum"], load: () => import("./summary.ts") },
  { name: "tag", load: () => import("./tag.ts") },
  { name: "tags", load: () => import("./tags.ts") },
  { name: "tip", load: () => import("./tip.ts") },
];
