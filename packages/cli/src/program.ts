// The root of the bundle.
export { main } from "./main.ts";
