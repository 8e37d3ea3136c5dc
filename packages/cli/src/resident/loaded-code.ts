import { statIfExists } from "@amalgam/base/platform/files";
import { runningProgram } from "@amalgam/base/platform/installation";
import { fromSystemEnvironment, TIME_ZONE_FILE } from "@amalgam/base/platform/machine";
import { fromSystem, join } from "@amalgam/base/platform/paths";
import type { Environment } from "@amalgam/base/ui";

/** Node and the system's libraries read these once, as the process starts. */
const START_UP_VARIABLE = /^(NODE_(?!PATH$|ENV$)|SSL_CERT_|OPENSSL_|LD_|DYLD_|UV_|HGCODEPAGE$)/;

function stampOf(path: string): string {
  const stats = statIfExists(path);
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
}

function startUpSettings(env: Environment): string {
  const names = Object.keys(env).filter((name) => START_UP_VARIABLE.test(name));
  return JSON.stringify(names.sort().map((name) => [name, env[name]]));
}

/**
 * What this process cannot load again: Node, the time zone, the program, and the libraries of extensions. The
 * extensions themselves are read anew for each command.
 */
export class LoadedCode {
  private readonly stamps = new Map<string, string>();
  private readonly settings = startUpSettings(fromSystemEnvironment(process.env));

  constructor(installation: string) {
    this.add([runningProgram(), TIME_ZONE_FILE, join(installation, "dist/program.dat")]);
  }

  noteLibraries(): void {
    this.add(Object.keys(require("node:module")._cache).map(fromSystem));
  }

  get isStale(): boolean {
    return [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }

  /** Whether a process that started in this environment would be like ours. */
  suits(env: Environment): boolean {
    return startUpSettings(env) === this.settings;
  }

  private add(paths: readonly string[]): void {
    for (const path of paths) if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }
}
