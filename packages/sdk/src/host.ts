// Assembles the plugin host, the built-in commands and the bundled extensions into the program.
import { builtIn, bundled } from "virtual:bundled-extensions";
import { HgError } from "@amalgam/base/errors";
import { pythonLiteral } from "@amalgam/base/python-literal";
import { LIBRARY_COMMANDS } from "@amalgam/commands/builtins";
import { BUILTIN_STATES } from "@amalgam/commands/unfinished/states";
import { createRuntime, runCommandLine as dispatch } from "@amalgam/dispatch/run/dispatch";
import type { Program } from "@amalgam/dispatch/session/program";
import type { OpenOptions, RepositorySession, Request } from "@amalgam/dispatch/session/session";
import { mercurialCommands, mercurialFlags } from "./mercurial-commands.ts";
import { ABSENT_EXTENSIONS, FORMER_EXTENSIONS } from "./mercurial-extensions.ts";

/** An ssh account may be limited to `hg -R PATH serve --stdio`, where the client chooses the words. */
function refuseUnsafeServing(args: readonly string[]): void {
  if (!args.includes("--stdio") || !args.some((word) => word.length > 1 && "serve".startsWith(word))) return;
  const words = args.length === 5 && args[4] === "--hidden" ? 4 : args.length;
  if (words === 4 && args[0] === "-R" && !args[1].startsWith("--") && args[2] === "serve") return;
  throw new HgError("abort", `potentially unsafe serve --stdio invocation: ${pythonLiteral(args)}`);
}

function speaksProtocol(args: readonly string[]): boolean {
  if (!args.some((word) => word.length > 1 && "serve".startsWith(word))) return false;
  return /\0--(std(io?)?|cmds[a-z]*[\0=]pipe)\0/.test(`\0${args.join("\0")}\0`);
}

export const program: Program = {
  builtins: { commands: LIBRARY_COMMANDS, states: BUILTIN_STATES, extensions: builtIn },
  bundled,
  formerExtensions: FORMER_EXTENSIONS,
  absentExtensions: ABSENT_EXTENSIONS,
  mercurial: { commands: () => mercurialCommands(), flagsOf: (command) => mercurialFlags(command) },
  implied: {
    nothing: ["help", "shortlist"],
    version: ["version"],
    help: (command) => (command === undefined ? ["help"] : ["help", "--command", "--", command]),
  },
  screen: refuseUnsafeServing,
  speaksProtocol,
  remotes: async (session) => (await import("@amalgam/commands/remote/remotes")).remotesOf(session),
  webPages: async (session, publication) =>
    (await import("@amalgam/web/site")).createPages(session, publication),
  publicModules: async () => ({ "amalgam-hg": await import("./index.ts") }),
};

/** Runs a command line in a process of our own, with these streams, environment and folder. Gives its exit code. */
export function runCommandLine(request: Request, stopped?: Promise<never>): Promise<number> {
  return dispatch({ ...program, ownsProcess: true }, request, stopped);
}

/** Opens a repository under the user's settings and its own, for the library. The caller closes it. */
export async function openSession(
  path: string,
  { env, cwd, streams, ...options }: Omit<Request, "args"> & Omit<OpenOptions, "streams">,
): Promise<RepositorySession> {
  const { startSession } = await import("@amalgam/dispatch/opening/open-session");
  return startSession(createRuntime(program, { args: [], env, cwd, streams }), path, options);
}
