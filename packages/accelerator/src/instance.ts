// Loads the WebAssembly that the build makes from `assembly/`.
import { readAsset } from "@amalgam/base/assets";

/** Every argument and result is an address, a length or a count. A call that gives up traps. */
type Routine = (...values: number[]) => number;

export type Routines = Readonly<
  Record<"buildText" | "compareTexts" | "decodeChunk" | "readWholeTexts" | "sha1" | "traceLines", Routine>
>;

export interface Instance {
  readonly routines: Routines;
  /** The whole memory, which never grows. Pages cost nothing until they are touched. */
  readonly bytes: Buffer;
  readonly numbers: Int32Array;
  readonly workspaceStart: number;
}

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (
    module: object,
  ) => {
    readonly exports: Routines & {
      readonly memory: { readonly buffer: ArrayBuffer };
      workspaceStart(): number;
    };
  };
  RuntimeError: new () => Error;
};

/** Loaded code, like a module: it keeps nothing from one call to the next. */
let loaded: Instance | undefined;

export function loadInstance(): Instance {
  if (loaded) return loaded;
  // WebAssembly's memory is little-endian, and typed arrays are as the processor is.
  if (new Uint8Array(Uint16Array.of(1).buffer)[0] !== 1) throw new Error("this processor is big-endian");
  const code = readAsset(require.resolve("../dist/accelerator.wasm"));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code));
  const { buffer } = exports.memory;
  const workspaceStart = exports.workspaceStart();
  loaded = { routines: exports, bytes: Buffer.from(buffer), numbers: new Int32Array(buffer), workspaceStart };
  return loaded;
}

export function isTrap(error: unknown): boolean {
  return error instanceof WebAssembly.RuntimeError;
}
