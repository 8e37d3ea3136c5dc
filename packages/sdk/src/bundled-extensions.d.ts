// The build generates this module from the folders under `extensions/`.
declare module "virtual:bundled-extensions" {
  export const builtIn: readonly import("@amalgam/api/interfaces/host").Extension[];
  export const bundled: import("@amalgam/dispatch/session/program").Program["bundled"];
}
