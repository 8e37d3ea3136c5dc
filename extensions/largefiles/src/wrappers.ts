// The flags that the extension gives to other commands.
import { HgError, type Host } from "amalgam-hg";
import { parseMegabytes, type RunState } from "./commands/run-state.ts";

const pulling = () => import("./commands/pulling.ts");
const outgoing = () => import("./commands/outgoing.ts");

function wrapWorkingCommands(host: Host, state: RunState): void {
  const addOptions = host.commands.addOptions("add", {
    large: { type: "boolean", help: "add the files as large files" },
    normal: { type: "boolean", help: "add them as ordinary files, whatever their names and sizes" },
    lfsize: {
      type: "string",
      valueName: "MEGABYTES",
      help: "add those of at least this size as large files",
    },
  });
  host.wrapCommand("add", (next, call) => {
    const adding = addOptions(call);
    if (adding.large && adding.normal) throw new HgError("abort", "--normal cannot be used with --large");
    if (adding.lfsize) parseMegabytes(adding.lfsize);
    return state.during({ adding }, () => next(call));
  });
  host.wrapCommand("archive", (next, call) => state.during({ isArchiving: true }, () => next(call)));
  for (const name of ["rebase", "transplant"])
    host.wrapCommand(name, (next, call) => state.during({ isQuiet: true }, () => next(call)));
  // The work is done by then, so that only the exit code is left to tell a script.
  for (const name of ["update", "merge", "revert", "pull"]) {
    host.wrapCommand(name, async (next, call) => {
      state.hasFailedToFetch = false;
      const exitCode = await next(call);
      if (!state.hasFailedToFetch) return exitCode;
      throw new HgError("abort", "some largefiles are missing from the working directory", {
        hint: "'hg revert' with their names tries again",
      });
    });
  }
}

function wrapExchange(host: Host, state: RunState): void {
  const allLargefiles = { type: "boolean", help: "fetch every version of the large files too" } as const;
  const cloneOptions = host.commands.addOptions("clone", { allLargefiles });
  host.wrapCommand("clone", async (next, call) =>
    cloneOptions(call).allLargefiles ? (await pulling()).cloneWithAll(next, call) : next(call),
  );

  const pullOptions = host.commands.addOptions("pull", {
    allLargefiles: { ...allLargefiles, help: "the same as --lfrev 'pulled()'" },
    lfrev: { type: "list", valueName: "REV", help: "fetch the large files of these changesets too" },
  });
  host.wrapCommand("pull", async (next, call) => {
    const { lfrev, allLargefiles } = pullOptions(call);
    const revsets = allLargefiles ? [...lfrev, "pulled()"] : lfrev;
    const { repo } = call;
    if (!repo || revsets.length === 0) return next(call);
    const { size } = repo;
    const exitCode = await next(call);
    await (await pulling()).afterPull(repo, state, size, revsets);
    return exitCode;
  });

  const pushOptions = host.commands.addOptions("push", {
    lfrev: {
      type: "list",
      valueName: "REV",
      help: "upload only the large files that these changesets change",
    },
  });
  host.wrapCommand("push", (next, call) => {
    const { lfrev } = pushOptions(call);
    return state.during({ toUpload: lfrev.length > 0 ? call.repo?.revs(lfrev) : undefined }, () =>
      next(call),
    );
  });
}

function wrapReports(host: Host): void {
  const large = { type: "boolean", help: "tell of the large files that a push would upload" } as const;
  const outgoingOptions = host.commands.addOptions("outgoing", { large });
  host.wrapCommand("outgoing", async (next, call) =>
    call.repo && outgoingOptions(call).large
      ? (await outgoing()).listOutgoing(call.repo, () => next(call))
      : next(call),
  );

  const summaryOptions = host.commands.addOptions("summary", { large });
  host.wrapCommand("summary", async (next, call) => {
    await next(call);
    if (call.repo && summaryOptions(call).large) await (await outgoing()).summarize(call.repo);
  });

  const verifyOptions = host.commands.addOptions("verify", {
    large: { type: "boolean", help: "check that the parent's large files are here or in the default store" },
    lfa: { type: "boolean", help: "do so for all changesets" },
    lfc: { type: "boolean", help: "read the large files that are on this machine, and check their hashes" },
  });
  host.wrapCommand("verify", async (next, call) => {
    const exitCode = await next(call);
    const { large, lfa, lfc } = verifyOptions(call);
    if (!call.repo || !(large || lfa || lfc)) return exitCode;
    const { verifyLargefiles } = await import("./commands/verify.ts");
    return (await verifyLargefiles(call.repo, { lfa, lfc })) ? exitCode : 1;
  });
}

export function wrapCommands(host: Host, state: RunState): void {
  wrapWorkingCommands(host, state);
  wrapExchange(host, state);
  wrapReports(host);
}
