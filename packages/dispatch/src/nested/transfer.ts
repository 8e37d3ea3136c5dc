// An update is synchronous and an exchange is not, so a second process clones or pulls for it. The two speak
// through a private folder, which keeps passwords off the command line.
import { type ErrorKind, HgError } from "@amalgam/base/errors";
import { Directory } from "@amalgam/base/platform/directory";
import { ownProgram } from "@amalgam/base/platform/installation";
import { shellQuote } from "@amalgam/base/platform/shell-words";
import { makeTemporaryFolder, temporaryRoot } from "@amalgam/base/platform/temporary";
import type { Ui } from "@amalgam/base/ui";

export interface TransferRequest {
  readonly location: string;
  /** Absolute. A repository is made there unless there is one. */
  readonly root: string;
  readonly settings: Readonly<Record<string, string>>;
}

interface TransferFailure {
  readonly kind: ErrorKind;
  readonly message: string;
  readonly hint?: string;
}

export const REQUEST_FILE = "request.json";
export const FAILURE_FILE = "failure.json";

export function transfer(ui: Ui, request: TransferRequest): void {
  const folder = new Directory(makeTemporaryFolder(temporaryRoot(ui.env), "hg-nested-"));
  try {
    folder.write(REQUEST_FILE, JSON.stringify(request));
    const manner = Object.entries({ quiet: ui.quiet, verbose: ui.verbose, noninteractive: !ui.interactive });
    const flags = manner.flatMap(([name, isOn]) => (isOn ? `--${name}` : []));
    const words = [...ownProgram(), "debugfetchnested", ...flags, folder.path];
    const exitCode = ui.shell(words.map(shellQuote).join(" "));
    const reported = folder.readTextIfExists(FAILURE_FILE);
    if (reported) {
      const { kind, message, hint } = JSON.parse(reported) as TransferFailure;
      throw new HgError(kind, message, { hint });
    }
    if (exitCode !== 0) throw new HgError("abort", "the transfer did not finish");
  } finally {
    folder.removeTree("");
  }
}
