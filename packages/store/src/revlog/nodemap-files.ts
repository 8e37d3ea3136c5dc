// The persistent nodemap of a revlog. The docket `<revlog>.n` has a version byte, the length of the data
// file's id (1), then the last revision, the data's length, how much of it is dead and the length of the
// last revision's id (8 each), and then both ids. The tree is in `<revlog>-<id>.nd`, which only grows.

import type { NodeId } from "@amalgam/base/node-id";
import { withOpenFile, writeFully } from "@amalgam/base/platform/descriptors";
import type { Directory } from "@amalgam/base/platform/directory";
import type { Transaction } from "../transaction/transaction.ts";
import { BLOCK_SIZE, NodeTree } from "./node-tree.ts";
import type { RevlogIndex } from "./revlog-index.ts";

export interface Docket {
  readonly dataId: string;
  readonly tipRev: number;
  readonly tipId: NodeId;
  readonly dataLength: number;
  readonly deadLength: number;
}

const VERSION = 1;
const HEADER_SIZE = 34;
/** The tree is written anew once this share of its file is dead. */
const MOST_DEAD = 0.1;

function formatDocket(docket: Docket): Buffer {
  const header = Buffer.alloc(HEADER_SIZE);
  header[0] = VERSION;
  header[1] = docket.dataId.length;
  for (const [position, value] of [docket.tipRev, docket.dataLength, docket.deadLength, 20].entries()) {
    header.writeBigUInt64BE(BigInt(value), 2 + position * 8);
  }
  return Buffer.concat([header, Buffer.from(docket.dataId), Buffer.from(docket.tipId, "hex")]);
}

export class NodemapFiles {
  constructor(
    private readonly directory: Directory,
    private readonly name: string,
    private readonly index: RevlogIndex,
  ) {}

  /** The docket as it is stored, whether or not it fits the index. */
  docket(): Docket | undefined {
    const bytes = this.directory.readIfExists(`${this.name}.n`);
    if (!bytes || bytes.length < HEADER_SIZE || bytes[0] !== VERSION) return undefined;
    const [tipRev, dataLength, deadLength] = [2, 10, 18].map((at) => Number(bytes.readBigUInt64BE(at)));
    const idEnd = HEADER_SIZE + bytes[1];
    const dataId = bytes.toString("latin1", HEADER_SIZE, idEnd);
    if (!/^[0-9a-f]+$/.test(dataId)) return undefined;
    return { dataId, tipRev, dataLength, deadLength, tipId: bytes.toString("hex", idEnd) };
  }

  data(docket: Docket): Buffer | undefined {
    const data = this.directory.readIfExists(this.dataName(docket.dataId));
    return data && data.length >= docket.dataLength ? data.subarray(0, docket.dataLength) : undefined;
  }

  /** The stored tree, unless it is missing or describes another history. */
  load(docket = this.docket()): NodeTree | undefined {
    const data = docket && this.fits(docket) ? this.data(docket) : undefined;
    return data && docket && new NodeTree(this.index, data, docket.tipRev + 1);
  }

  /** Brings the files up to date with the index. */
  save(transaction: Transaction): void {
    const docket = this.docket();
    if (this.index.isInline || this.index.length === 0) {
      if (docket) this.replaceDocket(undefined, transaction);
    } else if (!docket || !this.extend(docket, transaction)) {
      const dataId = Math.floor(Math.random() * 2 ** 32)
        .toString(16)
        .padStart(8, "0");
      const data = new NodeTree(this.index).serializeAdded();
      transaction.willAppend(this.dataName(dataId), 0);
      this.directory.write(this.dataName(dataId), data);
      this.replaceDocket({ ...this.tip(), dataId, dataLength: data.length, deadLength: 0 }, transaction);
    }
  }

  /** Leaves the revlog without one until the next `save`. */
  discard(): void {
    this.directory.remove(`${this.name}.n`);
  }

  /** Appends to the stored tree, unless it had better be written anew. */
  private extend(docket: Docket, transaction: Transaction): boolean {
    const name = this.dataName(docket.dataId);
    const isWhole = (this.directory.stat(name)?.size ?? 0) >= docket.dataLength;
    if (isWhole && docket.tipRev === this.index.length - 1 && this.fits(docket)) return true;
    const tree = this.load(docket);
    if (!tree) return false;
    const added = tree.serializeAdded();
    const dataLength = docket.dataLength + added.length;
    const deadLength = docket.deadLength + tree.replacedBlocks * BLOCK_SIZE;
    if (deadLength > dataLength * MOST_DEAD) return false;
    transaction.willAppend(name, docket.dataLength);
    this.directory.prepareForUpdate(name);
    withOpenFile(this.directory.pathOf(name), "r+", (file) => writeFully(file, added, docket.dataLength));
    this.replaceDocket({ ...docket, ...this.tip(), dataLength, deadLength }, transaction);
    return true;
  }

  private replaceDocket(docket: Docket | undefined, transaction: Transaction): void {
    const { directory, name } = this;
    transaction.backup(`${name}.n`, "store");
    if (docket) directory.write(`${name}.n`, formatDocket(docket));
    else directory.remove(`${name}.n`);
    transaction.on("close", `remove old ${name} nodemaps`, () => {
      const current = docket && this.dataName(docket.dataId);
      for (const file of directory.list()) {
        if (file.startsWith(`${name}-`) && file.endsWith(".nd") && file !== current) directory.remove(file);
      }
    });
  }

  private fits({ tipRev, tipId, dataLength }: Docket): boolean {
    const isTree = dataLength > 0 && dataLength % BLOCK_SIZE === 0;
    return isTree && tipRev < this.index.length && this.index.id(tipRev) === tipId;
  }

  private tip(): Pick<Docket, "tipRev" | "tipId"> {
    return { tipRev: this.index.length - 1, tipId: this.index.id(this.index.length - 1) };
  }

  private dataName(dataId: string): string {
    return `${this.name}-${dataId}.nd`;
  }
}
