import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { fromSystemEnvironment } from "@amalgam/base/platform/machine";
import { fromSystem, resolve } from "@amalgam/base/platform/paths";
import { runCommandLine } from "@amalgam/dispatch/run/dispatch";
import { openSession, program } from "./host.ts";
import type { LibraryOptions, OpenRepository } from "./library.ts";

function surroundings({ env = process.env, cwd = process.cwd(), onOutput }: LibraryOptions) {
  const streams = {
    out: (bytes: Uint8Array) => onOutput?.(bytes, "stdout"),
    err: (bytes: Uint8Array) => onOutput?.(bytes, "stderr"),
  };
  return { env: fromSystemEnvironment(env), cwd: resolve(fromSystem(cwd)), streams };
}

export async function open(path: string, options: LibraryOptions): Promise<OpenRepository> {
  const session = await openSession(fromSystem(path), { ...surroundings(options), config: options.config });
  return Object.assign(session.publicRepo, {
    runCommand: (commandLine: readonly string[]) =>
      session.runCommand(commandLine).finally(() => session.ui.flush()),
    refresh() {
      session.repo.refresh();
      session.repo.workingCopyInUse?.refresh();
    },
    close: () => session.close(),
  });
}

export async function create(path: string, options: LibraryOptions): Promise<OpenRepository> {
  let report = "";
  const onOutput = (bytes: Uint8Array) => {
    report += toText(bytes);
  };
  const settings = Object.entries(options.config ?? {}).map(([name, value]) => `--config=${name}=${value}`);
  const args = ["init", ...settings, "--", resolve(fromSystem(options.cwd ?? ""), fromSystem(path))];
  const exitCode = await runCommandLine(program, { ...surroundings({ ...options, onOutput }), args });
  if (exitCode !== 0) throw new HgError("abort", report.replace(/^abort: /, "").trimEnd());
  return open(path, options);
}
