// Users and groups by name. Node knows only the current user, so the system's files are read.
import { toText } from "../bytes.ts";
import { readFileIfExists } from "./files.ts";
import { fromSystem, IS_WINDOWS } from "./paths.ts";
import { findProgram, runCaptured } from "./programs.ts";

const NAME = 0;
const ID = 2;
const MEMBERS = 3;
const HOME = 5;

function findRecord(file: string, field: number, value: string): string[] | undefined {
  if (IS_WINDOWS) return undefined;
  return toText(readFileIfExists(file) ?? Buffer.alloc(0))
    .split("\n")
    .map((line) => line.split(":"))
    .find((fields) => fields[field] === value);
}

/** Undefined on a system that has no such numbers. */
export function userId(): number | undefined {
  return process.getuid?.();
}

/** The name of the account that we run under, if it has one: a container's user need not. */
export function accountName(): string | undefined {
  const { userInfo }: typeof import("node:os") = require("node:os");
  try {
    return fromSystem(userInfo().username);
  } catch {
    return undefined;
  }
}

/** Windows does not tell Node who owns a file, so there every file is ours. */
export function isOurs({ uid }: { readonly uid: number }): boolean {
  return uid === (userId() ?? uid);
}

export function userName(id: number): string {
  if (IS_WINDOWS) return accountName() ?? "";
  return findRecord("/etc/passwd", ID, String(id))?.[NAME] ?? String(id);
}

export function groupName(id: number): string {
  return findRecord("/etc/group", ID, String(id))?.[NAME] ?? String(id);
}

/** `getent` also knows the groups of a directory service. */
export function groupMembers(group: string): string[] | undefined {
  const ask = () => {
    const place = { env: { PATH: "/usr/bin:/bin" }, cwd: "/" };
    if (!findProgram("getent", place)) return undefined;
    const { exitCode, output } = runCaptured(["getent", "group", "--", group], place);
    return exitCode === 0 ? toText(output).trim().split(":") : undefined;
  };
  return (findRecord("/etc/group", NAME, group) ?? ask())?.[MEMBERS]?.split(",").filter(Boolean);
}

/** The home folder of the named user, or of the current one. */
export function homeFolder(user: string): string | undefined {
  const record = user
    ? findRecord("/etc/passwd", NAME, user)
    : findRecord("/etc/passwd", ID, String(userId()));
  return record?.[HOME];
}
