// The internal tools that take one side whole, or leave the file for later.
import { isHgError } from "@amalgam/base/errors";
import type { FileMerge, Outcome } from "./file-merge.ts";

function takeLocal({ local }: FileMerge): Outcome {
  return local.isMissing ? "deleted" : "merged";
}

function takeOther({ target, path, other }: FileMerge): Outcome {
  if (other.isMissing) target.remove(path);
  else target.write(path, other.contents, other.flag);
  return other.isMissing ? "deleted" : "merged";
}

/** Of a changed and a deleted version, the changed one is left for the user to see. */
function leaveUnresolved(merge: FileMerge): Outcome {
  if (merge.local.isMissing) takeOther(merge);
  return "unresolved";
}

/** The question, and the answers that choose the local side and the other. */
function describeChoice({ local, other, path, display }: FileMerge): [string, string, string] {
  const [file, ours, theirs] = [`file '${display(path)}'`, ` [${local.label}]`, ` [${other.label}]`];
  if (other.isMissing) {
    const situation = `${file} was deleted in other${theirs} but was modified in local${ours}.`;
    return [`${situation}\nYou can use (c)hanged version, (d)elete`, "c", "d"];
  }
  if (local.isMissing) {
    const situation = `${file} was deleted in local${ours} but was modified in other${theirs}.`;
    return [`${situation}\nYou can use (c)hanged version, leave (d)eleted`, "d", "c"];
  }
  return [`${file} needs to be resolved.\nYou can keep (l)ocal${ours}, take (o)ther${theirs}`, "l", "o"];
}

function askUser(merge: FileMerge): Outcome {
  if (!merge.target.isOnDisk) return "unresolved";
  const { ui } = merge.repo;
  const [question, local, other] = describeChoice(merge);
  let answer = "u";
  try {
    answer = ui.choose(
      `${question}, or leave (u)nresolved.\nWhat do you want to do?`,
      [local, other, "u"],
      "u",
    );
  } catch (error) {
    if (!isHgError(error) || error.message !== "response expected") throw error;
    ui.write("\n");
  }
  if (answer === "u") return leaveUnresolved(merge);
  return answer === local ? takeLocal(merge) : takeOther(merge);
}

export const WHOLE_FILE_MERGES: Readonly<Record<string, (merge: FileMerge) => Outcome>> = {
  ":local": takeLocal,
  ":other": takeOther,
  ":fail": leaveUnresolved,
  ":prompt": askUser,
};
