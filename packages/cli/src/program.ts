// The root of the bundle. The package's entry points call these, so that they share one copy of the program.
export { main } from "./main.ts";

export function loadSdk(): typeof import("@amalgam/sdk") {
  return require("@amalgam/sdk");
}

export function loadTesting(): typeof import("@amalgam/sdk/testing") {
  return require("@amalgam/sdk/testing");
}
