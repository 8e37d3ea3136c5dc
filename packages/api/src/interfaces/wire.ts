export type * from "@amalgam/repo/history/wire";
