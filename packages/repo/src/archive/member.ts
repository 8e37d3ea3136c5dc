import type { FileFlag } from "../history/tree.ts";

/** One file of an archive. The contents of a link are its target. */
export interface Member {
  readonly path: string;
  readonly flag: FileFlag;
  read(): Buffer;
}

/** Receives an archive piece by piece. */
export type Sink = (bytes: Buffer) => void;

export const PERMISSIONS: Readonly<Record<FileFlag, number>> = { "": 0o644, x: 0o755, l: 0o777 };
