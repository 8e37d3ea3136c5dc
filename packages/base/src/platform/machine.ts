// This machine, and the processes on it.
import { toText } from "../bytes.ts";
import { isSystemError } from "../system-errors.ts";
import type { Environment } from "../ui.ts";
import { readFileIfExists, statIfExists } from "./files.ts";
import { basename, fromSystem, IS_WINDOWS, join } from "./paths.ts";
import { fromWindowsEnvironment } from "./windows/processes.ts";

export const TIME_ZONE_FILE = "/etc/localtime";

/** Where systems keep the certificates that they trust, the likeliest first. */
export const CERTIFICATE_FILES: readonly string[] = IS_WINDOWS
  ? []
  : [
      "/etc/ssl/certs/ca-certificates.crt",
      "/etc/pki/tls/certs/ca-bundle.crt",
      "/etc/ssl/ca-bundle.pem",
      "/etc/ssl/cert.pem",
    ];

export function hostName(): string {
  const { hostname }: typeof import("node:os") = require("node:os");
  return fromSystem(hostname());
}

/** In bytes. */
export function totalMemory(): number {
  const { totalmem }: typeof import("node:os") = require("node:os");
  return totalmem();
}

/** Whether a program could open a window. */
export function hasDisplay(env: Environment): boolean {
  return IS_WINDOWS || process.platform === "darwin"
    ? !env.SSH_CONNECTION
    : Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}

/** The program that shows an address in the user's browser. */
export function desktopOpener(): string[] {
  if (IS_WINDOWS) return ["rundll32", "url.dll,FileProtocolHandler"];
  return [process.platform === "darwin" ? "open" : "xdg-open"];
}

/** Where the user's programs keep what they could fetch or compute again. */
export function userCacheRoot(env: Environment): string | undefined {
  if (IS_WINDOWS) return env.LOCALAPPDATA || env.APPDATA;
  if (process.platform === "darwin") return env.HOME ? join(env.HOME, "Library/Caches") : undefined;
  return env.XDG_CACHE_HOME || (env.HOME ? join(env.HOME, ".cache") : undefined);
}

export function processId(): number {
  return process.pid;
}

/** Tells apart containers that have one host name, but process ids of their own. */
export function processNamespace(): number | undefined {
  try {
    return process.platform === "linux" ? statIfExists("/proc/self/ns/pid")?.ino : undefined;
  } catch {
    return undefined;
  }
}

/** Whether it is certain that no process has this id. */
export function hasEnded(id: number): boolean {
  try {
    process.kill(id, 0);
    if (IS_WINDOWS) return false;
    // One that nobody has collected yet keeps its id, in some containers for good.
    return /\) Z [^)]*$/.test(toText(readFileIfExists(`/proc/${id}/stat`) ?? Buffer.alloc(0)));
  } catch (error) {
    return isSystemError(error, "ESRCH");
  }
}

/** The permission bits that new files do not get. */
export function umask(): number {
  return process.umask();
}

export function setUmask(mask: number): void {
  process.umask(mask);
}

export function processorCount(): number {
  const { availableParallelism }: typeof import("node:os") = require("node:os");
  return availableParallelism();
}

/** The mode that new folders need to be like one that has this mode, unless they get it anyway. */
export function modeToInherit(mode: number): number | undefined {
  if (IS_WINDOWS) return undefined;
  return (mode & 0o777) === (0o777 & ~umask()) ? undefined : mode & 0o7777;
}

/** This process's arguments or `NAME=value` entries with their exact bytes, where the system tells them. */
export function originalEntries(name: "cmdline" | "environ"): string[] | undefined {
  const contents = IS_WINDOWS ? undefined : readFileIfExists(`/proc/self/${name}`);
  return contents && toText(contents).split("\0").slice(0, -1);
}

/** The variables that Node gives, as we hold them. */
export function fromSystemEnvironment(env: Environment): Environment {
  return IS_WINDOWS ? fromWindowsEnvironment(env) : env;
}

/** Where a server of our own listens for its starter alone. `folder` is private, and its name cannot be guessed. */
export function privateSocketPath(folder: string): string {
  return IS_WINDOWS ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, "socket");
}
