import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "recover", load: () => import("./recover.ts") },
  { name: "rollback", load: () => import("./rollback.ts") },
  { name: "verify", load: () => import("./verify.ts") },
  { name: "debug-revlog-index", aliases: ["debugindex"], load: () => import("./debugindex.ts") },
  { name: "debugancestor", load: () => import("./debugancestor.ts") },
  { name: "debugdata", load: () => import("./debugdata.ts") },
  { name: "debugdeltachain", load: () => import("./debugdeltachain.ts") },
  { name: "debugformat", load: () => import("./debugformat.ts") },
  { name: "debugindexdot", load: () => import("./debugindexdot.ts") },
  { name: "debuginstall", load: () => import("./debuginstall.ts") },
  { name: "debuglocks", load: () => import("./debuglocks.ts") },
  { name: "debugnodemap", load: () => import("./debugnodemap.ts") },
  { name: "debugrebuildfncache", load: () => import("./debugrebuildfncache.ts") },
  { name: "debugrename", load: () => import("./debugrename.ts") },
  { name: "debugrequires", aliases: ["debugrequirements"], load: () => import("./debugrequires.ts") },
  { name: "debugrevlog", load: () => import("./debugrevlog.ts") },
  { name: "debugrevlogindex", load: () => import("./debugrevlogindex.ts") },
  { name: "debugupgraderepo", load: () => import("./debugupgraderepo.ts") },
];
