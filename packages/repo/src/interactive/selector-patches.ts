// The patches that the selector hands to the user's editor, and what it reads back.
import { HgError } from "@amalgam/base/errors";
import type { FileDiff } from "@amalgam/text/patch/file-diff";
import { formatHunk } from "@amalgam/text/patch/hunk";
import { readEditedHunks } from "@amalgam/text/patch/split";
import { type ChosenFile, changesWithoutHunks, type Operation } from "./prompts.ts";
import { isAllOrNothing } from "./selection.ts";

export function patchToEdit(files: readonly ChosenFile[], operation: Operation): string {
  const [existing, coming] = operation === "discard" ? "+-" : "-+";
  const guide = `# To keep a line that is marked '${existing}', change its mark to a space.
# To leave out a line that is marked '${coming}', delete it.
# Lines that start with # are ignored.
#
# If the patch does not apply, you come back to the selector, and can
# edit it again. Delete everything to come back without a change.
`;
  const describe = ({ diff, hunks }: ChosenFile) =>
    `${diff.header.join("\n")}\n${isAllOrNothing(diff) ? "" : hunks.map(formatHunk).join("")}`;
  return guide + files.map(describe).join("");
}

/** Reads back a patch of some of these files. */
export function readEditedPatch(text: string, diffs: readonly FileDiff[]): ChosenFile[] {
  const remaining = new Map(diffs.map((diff) => [diff.header[0].trimEnd(), diff]));
  const sections = text.replace(/(?<=^|\n)#[^\n]*\n?/g, "").split(/(?<=\n)(?=diff )/);
  return sections.flatMap((section) => {
    if (section.trim() === "") return [];
    const title = section.split("\n", 1)[0].trimEnd();
    const diff = remaining.get(title);
    if (!diff) throw new HgError("input", `unexpected line in the patch: ${title}`);
    remaining.delete(title);
    const hunks = readEditedHunks(section);
    if (!isAllOrNothing(diff)) return hunks.length > 0 || changesWithoutHunks(diff) ? { diff, hunks } : [];
    if (hunks.length > 0) throw new HgError("input", `${diff.path} can only be taken whole`);
    return { diff, hunks: diff.hunks };
  });
}
