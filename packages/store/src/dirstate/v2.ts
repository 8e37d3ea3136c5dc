import type { Directory } from "@amalgam/base/platform/directory";
import type { Stats } from "@amalgam/base/platform/files";
import { DOCKET_HEADER_SIZE, formatDocket, parseDocket, parseDocketParents } from "./docket.ts";
import {
  type DirstateFiles,
  type DirstateFormat,
  type DirstateListing,
  damagedDirstate,
  type Parents,
} from "./format.ts";
import { parseNodes, serializeNodes } from "./v2-nodes.ts";

const NO_HASH = "0".repeat(40);

/** Each write makes a new data file, so a reader never sees one change. */
export class DirstateV2 implements DirstateFormat {
  readonly headerSize = DOCKET_HEADER_SIZE;
  readonly parseParents = parseDocketParents;
  readonly recordsSearches = true;
  /** The data files that this process has seen in use, or has written. */
  private readonly dataIds = new Set<string>();

  constructor(private readonly metadata: Directory) {}

  readData(contents: Buffer): Buffer {
    const docket = parseDocket(contents);
    const data = this.metadata.readIfExists(`dirstate.${docket.dataId}`);
    if (!data || data.length < docket.dataSize) throw damagedDirstate();
    return data;
  }

  statData(contents: Buffer): Stats | undefined {
    return this.metadata.stat(`dirstate.${parseDocket(contents).dataId}`);
  }

  parseFiles(contents: Buffer, data = this.readData(contents)): DirstateListing {
    return parseNodes(data, parseDocket(contents));
  }

  serialize(parents: Parents, files: DirstateFiles): Buffer {
    const { data, rootCount, copyCount } = serializeNodes(files);
    const dataId = Math.floor(Math.random() * 2 ** 32)
      .toString(16)
      .padStart(8, "0");
    this.metadata.write(`dirstate.${dataId}`, data);
    this.dataIds.add(dataId).add(this.idInUse() ?? dataId);
    return formatDocket({
      parents,
      rootsStart: 0,
      rootCount,
      entryCount: files.entries.size,
      copyCount,
      unusedBytes: 0,
      ignoreHash: files.searched?.ignoreHash ?? NO_HASH,
      dataSize: data.length,
      dataId,
    });
  }

  removeUnusedFiles(): void {
    const inUse = this.idInUse();
    for (const id of this.dataIds) if (id !== inUse) this.metadata.remove(`dirstate.${id}`);
    this.dataIds.clear();
  }

  private idInUse(): string | undefined {
    try {
      return parseDocket(this.metadata.read("dirstate")).dataId;
    } catch {
      // A docket that is missing or damaged is about to be replaced, and has no data file to clear away.
      return undefined;
    }
  }
}
