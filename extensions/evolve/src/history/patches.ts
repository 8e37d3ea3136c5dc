// What differs between two versions of a changeset, for `obslog --patch`.
import { type Changeset, matchingLines, type Repository, toBytes, toText } from "amalgam-hg";
import type { Change } from "./changes.ts";

export type VersionPatch =
  { readonly descdiff?: string; readonly patch: string } | { readonly nopatchreason: string };

function messageDiff({ ui }: Repository, from: Changeset, to: Changeset): string | undefined {
  if (from.message === to.message) return undefined;
  const [before, after] = [from, to].map(({ message }) => `${ui.toLocal(message)}\n`);
  const [left, right] = [before, after].map((text) => text.split(/(?<=\n)/));
  const marked = (mark: string, lines: readonly string[]) => lines.map((line) => mark + line).join("");
  let [leftAt, rightAt] = [0, 0];
  const body = matchingLines(toBytes(before), toBytes(after)).map(
    ({ leftStart, leftEnd, rightStart, rightEnd }) => {
      const changed =
        marked("-", left.slice(leftAt, leftStart)) + marked("+", right.slice(rightAt, rightStart));
      [leftAt, rightAt] = [leftEnd, rightEnd];
      return changed + marked(" ", left.slice(leftStart, leftEnd));
    },
  );
  return `
diff -r ${from.shortId} -r ${to.shortId} changeset-description
--- a/changeset-description
+++ b/changeset-description
@@ -1,${left.length} +1,${right.length} @@
${body.join("")}`;
}

export function patchOf(
  repo: Repository,
  id: string,
  { others }: Change,
  relative: "predecessor" | "successor",
): VersionPatch {
  const [own, other] = [repo.find(id), others[0] ? repo.find(others[0]) : undefined];
  if (!own) return { nopatchreason: "context is not local" };
  if (others.length !== 1)
    return {
      nopatchreason: others.length === 0 ? `no ${relative}s` : `too many ${relative}s (${others.length})`,
    };
  if (!other) return { nopatchreason: `${relative} is unknown locally` };
  const [from, to] = relative === "predecessor" ? [other, own] : [own, other];
  const parentsOf = ({ parents }: Changeset) => parents.map((parent) => parent.id).join();
  if (parentsOf(from) !== parentsOf(to)) return { nopatchreason: "changesets rebased" };
  const diff = toText(repo.patches.make({ from, to, format: "configured" }));
  return { descdiff: messageDiff(repo, from, to), patch: diff && `\n${diff}` };
}
