// AssemblyScript, compiled to WebAssembly by the build. src/accelerator.ts describes each export.
export { traceLines } from "./annotate";
export { workspaceStart } from "./bytes/memory";
export { buildText } from "./chains";
export { decodeChunk } from "./chunks";
export { compareTexts } from "./line-diff";
export { sha1 } from "./sha1";
export { readWholeTexts } from "./whole-texts";
