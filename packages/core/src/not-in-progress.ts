import { HgError } from "@amalgam/base/errors";
import type { RepositorySession } from "./session.ts";

/** The error for continuing or aborting the wrong operation. It points to the right one, if there is one. */
export function notInProgress(session: RepositorySession, operation: string): HgError {
  const command = session.unfinished.continueCommand();
  return new HgError("state", `no ${operation} in progress`, { hint: command && `continue: ${command}` });
}
