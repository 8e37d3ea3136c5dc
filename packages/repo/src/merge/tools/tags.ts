// `:tagmerge`: merges .hgtags by the history of each tag, keeping the local lines in their order.
import { sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { isNodeId, type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { splitLines, splitOnce, trim } from "@amalgam/base/strings";
import type { FileMerge } from "./file-merge.ts";

/** One value that a tag has had, with its line in the local file if it has one. */
interface TagValue {
  readonly id: NodeId;
  readonly line?: number;
}

type TagHistories = Map<string, TagValue[]>;

function readHistories(contents: Buffer, isLocal = false): TagHistories {
  const histories: TagHistories = new Map();
  splitLines(toText(contents)).forEach((text, line) => {
    const [id, name] = splitOnce(text, " ");
    if (name === undefined || !isNodeId(id)) return;
    histories.set(trim(name), [...(histories.get(trim(name)) ?? []), isLocal ? { id, line } : { id }]);
  });
  return histories;
}

/** A tag whose lines a side deleted counts as removed by that side. */
function restoreLostTags(side: TagHistories, base: TagHistories): TagHistories {
  for (const [name, values] of base) {
    if (!side.has(name))
      side.set(name, values.at(-1)?.id === NULL_ID ? values : [...values, { id: NULL_ID }]);
  }
  return side;
}

/** The longer history has the last word. Two of one length that end differently conflict. */
function mergeHistories(local: TagValue[], other: TagValue[]): TagValue[] | undefined {
  if (local.length === other.length && local.at(-1)?.id !== other.at(-1)?.id) return undefined;
  const [longer, shorter] = local.length >= other.length ? [local, other] : [other, local];
  let shared = 0;
  while (shared < shorter.length && shorter[shared].id === longer[shared].id) shared++;
  return [...local.slice(0, shared), ...shorter.slice(shared), ...longer.slice(shared)];
}

/** New values follow the tag's previous local line. Tags without any local line come first. */
function formatHistories(histories: TagHistories): string {
  const lines = [...histories].flatMap(([name, values]) => {
    let position = values.find(({ line }) => line !== undefined)?.line ?? -1;
    return values.map(({ id, line }) => {
      position = Math.max(position, line ?? position);
      return { position, text: `${id} ${name}\n` };
    });
  });
  return lines
    .sort((left, right) => left.position - right.position)
    .map(({ text }) => text)
    .join("");
}

export function mergeTags({ local, other, base, target, path, reporter }: FileMerge): boolean {
  const original = readHistories(base.contents);
  const merged = restoreLostTags(readHistories(local.contents, true), original);
  const conflicts: string[] = [];
  for (const [name, values] of restoreLostTags(readHistories(other.contents), original)) {
    const history = mergeHistories(merged.get(name) ?? [], values);
    if (history) merged.set(name, history);
    else conflicts.push(name);
  }
  if (conflicts.length > 0) {
    reporter.warn(
      "automatic .hgtags merge failed\n" +
        `the following ${conflicts.length} tags are in conflict: ${sortedText(conflicts).join(", ")}\n`,
    );
    return false;
  }
  target.write(path, toBytes(formatHistories(merged)), local.flag);
  reporter.note(".hgtags merged successfully\n");
  return true;
}
