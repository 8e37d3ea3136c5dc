// Loads the WebAssembly that the build makes from `assembly/`.
import { readAsset } from "@amalgam/base/platform/assets";

/** Every argument and result is an address, a length or a count. A call that gives up traps. */
type Routine = (...values: number[]) => number;

export type Routines = Readonly<
  Record<"buildText" | "compareTexts" | "decodeChunk" | "readWholeTexts" | "sha1" | "traceLines", Routine>
>;

interface Exports extends Routines {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): void };
  workspaceStart(): number;
}

const PAGE_SIZE = 1 << 16;
const FULL_MEMORY = 32 << 20;

export class Instance {
  readonly workspaceStart: number;
  /** Views of the whole memory, which `grow` replaces. */
  bytes: Buffer;
  numbers: Int32Array;

  constructor(readonly routines: Exports) {
    this.workspaceStart = routines.workspaceStart();
    this.bytes = Buffer.from(routines.memory.buffer);
    this.numbers = new Int32Array(routines.memory.buffer);
  }

  /** The memory starts small, because V8 collects garbage sooner for all of it, touched or not. */
  grow(): boolean {
    const { memory } = this.routines;
    if (this.bytes.length === FULL_MEMORY) return false;
    memory.grow((FULL_MEMORY - this.bytes.length) / PAGE_SIZE);
    this.bytes = Buffer.from(memory.buffer);
    this.numbers = new Int32Array(memory.buffer);
    return true;
  }
}

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: Exports };
  RuntimeError: new () => Error;
};

/** Loaded code, like a module: it keeps nothing from one call to the next. */
let loaded: Instance | undefined;

export function loadInstance(): Instance {
  if (loaded) return loaded;
  // WebAssembly's memory is little-endian, and typed arrays are as the processor is.
  if (new Uint8Array(Uint16Array.of(1).buffer)[0] !== 1) throw new Error("this processor is big-endian");
  const code = readAsset(require.resolve("../dist/accelerator.wasm"));
  loaded = new Instance(new WebAssembly.Instance(new WebAssembly.Module(code)).exports);
  return loaded;
}

export function isTrap(error: unknown): boolean {
  return error instanceof WebAssembly.RuntimeError;
}
