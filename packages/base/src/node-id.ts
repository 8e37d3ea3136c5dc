import { toBytes } from "./bytes.ts";

/** A revision's hash, as 40 lowercase hexadecimal digits. */
export type NodeId = string;

export const NULL_ID: NodeId = "0".repeat(40);
export const NULL_REV = -1;

/** The stand-ins for the working copy where a changeset is expected. */
export const WORKING_ID: NodeId = "f".repeat(40);
export const WORKING_REV = 0x7fffffff;

export function shortId(id: NodeId): string {
  return id.slice(0, 12);
}

export function isNodeId(text: string): boolean {
  return /^[0-9a-f]{40}$/.test(text);
}

/** The SHA-1 of the parts, one after another, in hexadecimal. */
export function sha1(...parts: (Uint8Array | string)[]): string {
  // Loading node:crypto takes several milliseconds, and many commands hash nothing.
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const hash = createHash("sha1");
  for (const part of parts) hash.update(toBytes(part));
  return hash.digest("hex");
}
