// Runs a shell command on each changeset of a stack, and stops at the first that fails.
//
//   hg each 'npm test'
//   hg each --continue     (or hg continue)
//   hg each --abort        (or hg abort)
import { defineExtension, HgError, type Invocation, type Repository, toText } from "amalgam-hg";

const STATE_FILE = "each-state";

interface State {
  readonly command: string;
  /** Hashes, since revision numbers can change while we wait. */
  readonly remaining: readonly string[];
  readonly returnTo: string;
}

function readState(repo: Repository): State {
  return JSON.parse(toText(repo.metadata.read(STATE_FILE) ?? repo.refuseToContinue("each")));
}

function finish({ repo }: Invocation): void {
  repo.withLock(() => {
    const { returnTo } = readState(repo);
    repo.workingCopy.requireClean();
    repo.workingCopy.update(repo.changeset(returnTo));
    repo.metadata.remove(STATE_FILE);
  });
}

function runRemaining(invocation: Invocation): void {
  const { repo, ui } = invocation;
  const state = readState(repo);
  for (const [done, id] of state.remaining.entries()) {
    const changeset = repo.changeset(id);
    // The lock is not held while the command runs, so that it can use hg too.
    repo.withLock(() => {
      repo.workingCopy.requireClean();
      repo.metadata.write(STATE_FILE, JSON.stringify({ ...state, remaining: state.remaining.slice(done) }));
      repo.workingCopy.update(changeset);
    });
    ui.status(`checking ${changeset.rev}:${changeset.shortId}\n`);
    if (ui.shell(state.command, { cwd: repo.root }) !== 0) {
      throw new HgError("intervention", `the command failed on ${changeset.shortId}`, {
        hint: "use 'hg each --continue' to try it again, or 'hg each --abort'",
      });
    }
  }
  finish(invocation);
}

function start(repo: Repository, command: string, revset: string): void {
  repo.withLock(() => {
    repo.requireNoUnfinishedState();
    repo.workingCopy.requireClean();
    const remaining = repo.revs(revset).map((changeset) => changeset.id);
    const state: State = { command, remaining, returnTo: repo.workingCopy.parent.id };
    repo.metadata.write(STATE_FILE, JSON.stringify(state));
  });
}

export default defineExtension({
  name: "each",
  summary: "run a shell command on each changeset of a stack",
  setup(host) {
    host.commands.add({
      name: "each",
      summary: "run a shell command on each changeset of a stack",
      usage: "[-r REV] COMMAND | --continue | --abort",
      options: {
        rev: {
          short: "r",
          type: "string",
          valueName: "REV",
          default: "draft() and ::.",
          help: "the changesets",
        },
        continue: { type: "boolean", help: "go on from the changeset that failed" },
        abort: { type: "boolean", help: "stop, and go back to where you were" },
      },
      arguments: { max: 1 },
      run(call) {
        const { repo, options, args } = call;
        if ([options.continue, options.abort, args[0]].filter(Boolean).length !== 1) {
          throw new HgError("input", "give a command, --continue or --abort");
        }
        if (options.abort) return finish(call);
        if (!options.continue) start(repo, args[0], options.rev);
        runRemaining(call);
      },
    });
    host.unfinishedStates.add({ name: "each", file: STATE_FILE, continue: runRemaining, abort: finish });
    host.hooks.summary.tap("each", ({ repo, ui }) => {
      if (repo.metadata.exists(STATE_FILE))
        ui.write(`each:   ${readState(repo).remaining.length} remaining\n`);
    });
  },
});
