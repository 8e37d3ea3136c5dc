import { asBuffer } from "@amalgam/base/bytes";
import type { Chunks } from "@amalgam/base/streams/chunks";
import type { StreamedContents } from "../history/stand-ins.ts";
import type { FileFlag } from "../history/tree.ts";

/** One file of an archive. The contents of a link are its target. */
export interface Member {
  readonly path: string;
  /** The path of the nested repository that it comes from. */
  readonly nestedIn?: string;
  /** Whether it describes the archive, and is no tracked file. */
  readonly isMetadata?: boolean;
  readonly flag: FileFlag;
  read(): Buffer | StreamedContents;
}

export function contentsOf({ read }: Member): { readonly size: number; readonly chunks: Chunks } {
  const contents = read();
  if (contents instanceof Buffer) return { size: contents.length, chunks: [contents] };
  const { size, pieces } = contents as StreamedContents;
  function* chunks(): Chunks {
    for (const piece of pieces()) yield asBuffer(piece);
  }
  return { size, chunks: chunks() };
}

/** Receives an archive piece by piece. */
export type Sink = (bytes: Buffer) => void;

export const PERMISSIONS: Readonly<Record<FileFlag, number>> = { "": 0o644, x: 0o755, l: 0o777 };
