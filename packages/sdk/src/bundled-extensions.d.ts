// The build generates this module from the folders under `extensions/`.
declare module "virtual:bundled-extensions" {
  const bundled: readonly import("@amalgam/dispatch/session/program").BundledExtension[];
  export default bundled;
}
