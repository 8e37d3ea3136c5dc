import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [
  { name: "bundle", load: () => import("./bundle.ts") },
  { name: "clone", load: () => import("./clone.ts") },
  { name: "debugapplystreamclonebundle", load: () => import("./debugapplystreamclonebundle.ts") },
  { name: "debugbundle", load: () => import("./debugbundle.ts") },
  { name: "debugcapabilities", load: () => import("./debugcapabilities.ts") },
  { name: "debugcreatestreamclonebundle", load: () => import("./debugcreatestreamclonebundle.ts") },
  { name: "debugdiscovery", load: () => import("./debugdiscovery.ts") },
  { name: "debugdownload", load: () => import("./debugdownload.ts") },
  { name: "debuggetbundle", load: () => import("./debuggetbundle.ts") },
  { name: "debugknown", load: () => import("./debugknown.ts") },
  { name: "debugpeer", load: () => import("./debugpeer.ts") },
  { name: "debugpushkey", load: () => import("./debugpushkey.ts") },
  { name: "debugwireargs", load: () => import("./debugwireargs.ts") },
  { name: "incoming", aliases: ["in"], load: () => import("./incoming.ts") },
  { name: "outgoing", aliases: ["out"], load: () => import("./outgoing.ts") },
  { name: "paths", load: () => import("./paths.ts") },
  { name: "pull", load: () => import("./pull.ts") },
  { name: "push", load: () => import("./push.ts") },
  { name: "serve", load: () => import("./serve.ts") },
  { name: "unbundle", load: () => import("./unbundle.ts") },
];
