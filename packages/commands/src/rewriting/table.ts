import type { BuiltinEntry } from "../define.ts";

export const commands: readonly BuiltinEntry[] = [{ name: "graft", load: () => import("./graft.ts") }];
