import type { CommandResult } from "@amalgam/api/interfaces/commands";
import { HgError } from "@amalgam/base/errors";
import { hintOf } from "@amalgam/core/host/unfinished-states";
import type { RepositorySession } from "@amalgam/dispatch/session/session";

/** Hands the operation that is waiting to its own handler. */
export function handleOperation(
  session: RepositorySession,
  verb: "abort" | "continue",
  dryRun = false,
): CommandResult | Promise<CommandResult> {
  const [state] = session.unfinished.active();
  if (!state) throw new HgError("state", "no operation in progress");
  const handler = state[verb];
  if (!handler) {
    const message = `${state.name} in progress but does not support 'hg ${verb}'`;
    throw new HgError(verb === "abort" ? "input" : "state", message, { hint: hintOf(state) });
  }
  if (!dryRun) return handler(session.invocation());
  session.ui.status(`${state.name} in progress, will be ${verb === "abort" ? "aborted" : "resumed"}\n`);
}
