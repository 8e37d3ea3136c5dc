import type { UnfinishedState } from "@amalgam/api/interfaces/host";
import type { Formatter } from "@amalgam/query/formatter";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { relativePaths } from "@amalgam/repo/working-copy/patterns";
import type { BuiltinCall } from "../definition/define.ts";
import { reportedState } from "../unfinished/states.ts";

/** The lines that say how to go on, without a final line end. */
function statusHintOf({ name, statusHint, stoppable }: UnfinishedState): string {
  const stop = stoppable ? `\nTo stop:        hg ${name} --stop` : "";
  return statusHint ?? `To continue:    hg ${name} --continue\nTo abort:       hg ${name} --abort${stop}`;
}

/** What `hg status --verbose` says of an operation that is waiting for the user. */
export class UnfinishedReport {
  private readonly mergeState: MergeState;
  /** The unresolved files that the list of files has not shown. */
  private readonly unlisted: Set<string>;

  constructor(private readonly call: Pick<BuiltinCall, "repo" | "ui" | "session">) {
    this.mergeState = MergeState.read(call.repo);
    this.unlisted = new Set(this.mergeState.unresolved());
  }

  /** The `unresolved` field of a file that is being listed. */
  takeUnresolved(path: string): true | undefined {
    return this.unlisted.delete(path) || undefined;
  }

  write(formatter: Formatter): void {
    const comment = (text: string) => {
      const lines = text.split("\n").map((line) => `# ${line}\n`);
      if (formatter.isPlain) this.call.ui.write(`${lines.join("")}\n`, "status.morestatus");
    };
    const state = reportedState(this.call.session);
    if (state) {
      formatter.item({ itemtype: "morestatus", unfinished: state.name, unfinishedmsg: statusHintOf(state) });
      comment(`The repository is in an unfinished *${state.name}* state.`);
    }
    for (const path of this.unlisted) formatter.item({ itemtype: "file", path, unresolved: true });
    if (this.mergeState.isActive) comment(this.conflicts());
    if (state) comment(statusHintOf(state));
  }

  private conflicts(): string {
    const paths = this.mergeState.unresolved().map(relativePaths(this.call.repo));
    if (paths.length === 0) return "No unresolved merge conflicts.";
    const list = paths.map((path) => `    ${path}\n`).join("");
    return `Unresolved merge conflicts:\n\n${list}\nTo mark files as resolved:  hg resolve --mark FILE`;
  }
}
