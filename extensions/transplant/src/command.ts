import { defineCommand, HgError, type Invocation, platform, type SourceOptions } from "amalgam-hg";
import { areNotesOurs, JOURNAL_FILE, type Options, readNotes, readSeries } from "./journal.ts";
import { Transplants } from "./origin.ts";
import { continueTransplant, startTransplant, stopTransplant } from "./run.ts";
import { type Request, select } from "./select.ts";
import type { Settings } from "./settings.ts";

interface Flags extends Omit<Request, "revisions"> {
  readonly source?: string;
  readonly parent?: string;
  readonly filter?: string;
  readonly edit?: boolean;
  readonly log?: boolean;
  readonly continue?: boolean;
  readonly stop?: boolean;
}

function checkFlags(flags: Flags, revisions: readonly string[]): void {
  const given = {
    stop: flags.continue && flags.stop,
    branch: flags.branch.length > 0,
    all: flags.all,
    merge: flags.merge.length > 0,
  };
  if (flags.continue || flags.stop) {
    const [clash] = Object.entries(given).find(([, isGiven]) => isGiven) ?? [];
    if (clash)
      throw new HgError(
        "input",
        `cannot specify both --${flags.continue ? "continue" : "stop"} and --${clash}`,
      );
    return;
  }
  if (!flags.source && revisions.length === 0 && !given.merge && !given.branch) {
    throw new HgError("abort", "no source URL, branch revision, or revision list provided");
  }
  if (flags.all && !given.branch) throw new HgError("abort", "--all requires a branch revision");
  if (flags.all && revisions.length > 0)
    throw new HgError("abort", "--all is incompatible with a revision list");
}

/** What is given now overrides what the transplant was started with. */
function optionsFor({ ui, config }: Invocation, flags: Partial<Flags>, earlier?: Options): Options {
  const keepsFilter = earlier !== undefined && !flags.filter;
  return {
    parent: flags.parent ?? earlier?.parent,
    filter: keepsFilter ? earlier.filter : flags.filter || config.string("transplant", "filter"),
    folder: keepsFilter && platform.files.exists(earlier.folder) ? earlier.folder : ui.cwd,
    log: flags.log ?? earlier?.log ?? config.boolean("transplant", "log"),
    edit: flags.edit ?? earlier?.edit ?? false,
  };
}

async function withSettings(
  { repo }: Invocation,
  location: string | undefined,
  wanted: SourceOptions,
  options: Options,
  action: (settings: Settings) => Promise<void>,
): Promise<void> {
  const source = location ? await repo.openSource(location, wanted) : undefined;
  try {
    // A name such as `tip` would mean another changeset after a stop.
    const isName = options.parent && !/^[0-9a-f]{40}$/.test(options.parent);
    const parent = isName ? (source?.repo ?? repo).changeset(options.parent).id : options.parent;
    await action({ ...options, parent, source, transplants: new Transplants(repo) });
  } finally {
    await source?.close();
  }
}

function resume(invocation: Invocation, flags: Flags): Promise<void> {
  const { repo } = invocation;
  if (!repo.metadata.exists(JOURNAL_FILE)) throw new HgError("state", "no transplant to continue");
  const { ids } = readSeries(repo);
  const notes = readNotes(repo);
  if (notes.options?.filter && !flags.filter && !areNotesOurs(repo)) {
    throw new HgError("abort", "another user started this transplant with a filter", {
      hint: "give the filter again with --filter",
    });
  }
  const options = optionsFor(invocation, flags, notes.options);
  const source = flags.source ?? (ids.every((id) => repo.find(id)) ? undefined : notes.source);
  return withSettings(invocation, source, { hints: ids }, options, (settings) =>
    continueTransplant(invocation, settings),
  );
}

function start(invocation: Invocation, flags: Flags, revisions: readonly string[]): Promise<void> {
  const { repo } = invocation;
  repo.requireNoUnfinishedState();
  repo.workingCopy.requireClean();
  const wanted = { heads: flags.branch, hints: revisions };
  return withSettings(invocation, flags.source, wanted, optionsFor(invocation, flags), (settings) =>
    startTransplant(invocation, select(invocation, { ...flags, revisions }, settings), settings),
  );
}

export default defineCommand({
  name: "transplant",
  summary: "copy changesets onto the working copy's parent, as patches",
  usage: "[-s REPO] [-b BRANCH [-a]] [-p REV] [-m REV] [REV]...",
  examples: { "hg transplant -s ../other 42": "apply a changeset of another repository here" },
  description: `Applies each changeset's patch to the working copy and commits it with the same user, date and
message. A changeset that was transplanted before is skipped. Within one repository "hg graft" usually does
better, because it merges.

The changesets are those named, or with --all everything that leads to the --branch heads. Otherwise you are
asked about each in turn. With --source they come from another repository or a bundle, without being pulled.

--merge also records a changeset as the second parent of its transplant, so that its ancestors count as merged. A
changeset that is itself a merge is skipped unless --parent says which side to take its changes from.

--filter runs a shell command on two files, the message with its header and the patch, which it may change.

If a patch does not apply or its commit is refused, put that right and run --continue, which goes on with the rest
from the same source and with the same options. The transplant of a secret changeset is secret.
--stop keeps what was committed, throws away the uncommitted changes, and deletes the files that the failed
patch added unless you have changed them.`,
  options: {
    source: { short: "s", type: "string", valueName: "REPO", help: "take the changesets from here" },
    branch: {
      short: "b",
      type: "list",
      valueName: "REV",
      help: "consider only what leads to this changeset",
    },
    all: { short: "a", type: "boolean", help: "take everything that leads to --branch" },
    prune: { short: "p", type: "list", valueName: "REV", help: "leave out these changesets" },
    merge: {
      short: "m",
      type: "list",
      valueName: "REV",
      help: "transplant this changeset and merge with it",
    },
    parent: { type: "string", valueName: "REV", help: "the parent to compare a merge with" },
    edit: { short: "e", type: "boolean", help: "edit each message" },
    log: { type: "boolean", help: "add the original's hash to each message" },
    stop: { type: "boolean", help: "give up an interrupted transplant" },
    continue: { short: "c", type: "boolean", help: "go on with an interrupted transplant" },
    filter: { type: "string", valueName: "CMD", help: "pass each message and patch through this command" },
  },
  run(call) {
    const { repo, options, args } = call;
    checkFlags(options, args);
    return repo.withLock(async () => {
      if (
        repo.size > 0 &&
        repo.workingCopy.parent.id === repo.nullChangeset.id &&
        !repo.metadata.exists(JOURNAL_FILE)
      ) {
        throw new HgError("abort", "no revision checked out");
      }
      if (!options.stop) return options.continue ? resume(call, options) : start(call, options, args);
      if (!repo.metadata.exists(JOURNAL_FILE)) throw new HgError("state", "no interrupted transplant found");
      return stopTransplant(call, {
        ...optionsFor(call, {}),
        source: undefined,
        transplants: new Transplants(repo),
      });
    });
  },
});
