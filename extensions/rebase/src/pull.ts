import { HgError, type Invocation, type WrappedCall } from "amalgam-hg";
import { startRebase } from "./start.ts";

interface PullOptions {
  readonly rebase?: boolean;
  readonly tool?: string;
}

async function rebaseOntoPulled(invocation: Invocation, firstPulled: number, tool?: string): Promise<void> {
  const { repo, ui } = invocation;
  const pulled = repo.query`all()`.filter(({ rev }) => rev >= firstPulled);
  const destination = repo.rebaseDestination([repo.workingCopy.parent], pulled);
  if (destination) {
    startRebase(invocation, { dest: destination.id, tool });
  } else if (repo.updateDestination().id === repo.workingCopy.parent.id) {
    ui.status("nothing to rebase\n");
  } else {
    ui.status("nothing to rebase - updating instead\n");
    await invocation.runCommand(["update"]);
  }
}

export async function pullAndRebase(
  next: (call: WrappedCall) => Promise<number>,
  call: WrappedCall,
  { rebase, tool }: PullOptions,
): Promise<number> {
  const { repo } = call;
  if (!rebase || !repo) {
    if (tool) throw new HgError("input", "--tool can only be used with --rebase");
    return next(call);
  }
  if (call.config.boolean("commands", "rebase.requiredest")) {
    throw new HgError("input", "rebase destination required by configuration", {
      hint: "use hg pull followed by hg rebase -d DEST",
    });
  }
  return repo.withLock(async () => {
    if (!repo.workingCopy.secondParent) repo.requireNoUnfinishedState();
    repo.workingCopy.requireClean({
      hint: "cannot pull with rebase: please commit or shelve your changes first",
    });
    const firstPulled = repo.size;
    const exitCode = await next({ ...call, options: { ...call.options, update: false, advice: false } });
    if (repo.size > firstPulled) await rebaseOntoPulled({ ...call, repo }, firstPulled, tool);
    return exitCode;
  });
}
