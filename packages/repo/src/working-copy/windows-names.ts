// The names that Windows cannot hold.
import { HgError } from "@amalgam/base/errors";
import { HAS_WINDOWS_FILES, pageLacking } from "@amalgam/base/platform/file-names";
import { toSystem } from "@amalgam/base/platform/paths";
import { rarerDeviceIn } from "@amalgam/base/platform/windows/names";
import { quoteBytes } from "@amalgam/match/describe";

function problemWithName(name: string): string | undefined {
  const character = /[:*?"<>|\x00-\x1f]/.exec(name)?.[0];
  if (character !== undefined) {
    return `filename contains ${quoteBytes(character)}, which is ${character < " " ? "invalid" : "reserved"} on Windows`;
  }
  const device = /^(con|prn|aux|nul|com[1-9]|lpt[1-9])(\.|$)/i.exec(name)?.[1];
  if (device) return `filename contains '${device}', which is reserved on Windows`;
  const endsBadly = /[. ]$/.test(name) && name !== "." && name !== "..";
  return endsBadly ? `filename ends with '${name.at(-1)}', which is not allowed on Windows` : undefined;
}

export function problemOnWindows(path: string): string | undefined {
  if (path.endsWith("\\")) return "filename ends with '\\', which is invalid on Windows";
  if (path.includes("\\/")) return "directory name ends with '\\', which is invalid on Windows";
  return path.split(/[/\\]/).map(problemWithName).find(Boolean);
}

/** Why no file can have the path on this system, if that is so. */
export function problemHere(path: string): string | undefined {
  if (!HAS_WINDOWS_FILES) return undefined;
  const page = pageLacking(path);
  if (page !== undefined) return `filename cannot be spelled in code page ${page}`;
  const characters = toSystem(path);
  const reserved = characters.includes("\\") ? "\\" : rarerDeviceIn(characters);
  return (
    problemOnWindows(characters) ??
    (reserved && `filename contains '${reserved}', which is reserved on Windows`)
  );
}

export function requireHoldable(path: string): void {
  const problem = problemHere(path);
  if (problem) throw new HgError("abort", `${problem}: ${quoteBytes(path)}`);
}
