// `--obsolete` of commit and import: the new changeset replaces another.
import type { Host } from "amalgam-hg";

function extendCommit(host: Host): void {
  const added = host.commands.addOptions("commit", {
    obsolete: {
      short: "o",
      type: "list",
      valueName: "REV",
      advanced: true,
      help: "make the new changeset replace this one",
    },
  });
  host.wrapCommand("commit", (next, call) => {
    const { repo } = call;
    const { obsolete } = added(call);
    if (!repo || obsolete.length === 0) return next(call);
    return repo.withLock(async () => {
      const replaced = repo.revs(obsolete);
      repo.requireRewritable(replaced, "replace");
      const exitCode = await next(call);
      const replacements = replaced.map((old) => ({ old: [old], successors: [repo.workingCopy.parent] }));
      if (exitCode === 0) repo.rewrite({ operation: "amend" }, (rewrite) => rewrite.supersede(replacements));
      return exitCode;
    });
  });
}

function extendImport(host: Host): void {
  const added = host.commands.addOptions("import", {
    obsolete: {
      type: "boolean",
      help: "make each new changeset replace the one that its patch was exported from",
    },
  });
  host.wrapCommand("import", async (next, call) => {
    const { repo, ui, config } = call;
    if (!repo || !added(call).obsolete) return next(call);
    let isImporting = true;
    repo.hooks.patchImported.tap("evolve", ({ id }, predecessor) => {
      if (!isImporting || predecessor === undefined || predecessor === id) return;
      const date = ui.parseDate(config.string("devel", "default-date") || "now");
      repo.obsolescence.addMarkers([
        { predecessor, successors: [id], flags: 0, date, metadata: [["user", ui.username()]] },
      ]);
    });
    return next(call).finally(() => {
      isImporting = false;
    });
  });
}

export function addMarkingOptions(host: Host): void {
  extendCommit(host);
  extendImport(host);
}
