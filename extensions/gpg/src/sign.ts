import { type Changeset, defineCommand, HgError, type Repository, toBytes, toText } from "amalgam-hg";
import { sign } from "./gnupg.ts";
import { LOCAL_FILE, signatureLine, TRACKED_FILE } from "./signatures.ts";

const ONLY_SIGNATURES = { patterns: [`path:${TRACKED_FILE}`] };

function checkedOut(repo: Repository): Changeset {
  const { parent, secondParent } = repo.workingCopy;
  if (secondParent) throw new HgError("abort", "uncommitted merge - please provide a specific revision");
  return parent.rev < 0 ? repo.lookup("tip") : parent;
}

function requireUnchanged({ workingCopy }: Repository): void {
  const [present, committed] = [
    workingCopy.read(TRACKED_FILE),
    workingCopy.parent.file(TRACKED_FILE)?.read(),
  ];
  const isRetracked = workingCopy.trackingChanges().some(({ path }) => path === TRACKED_FILE);
  if (isRetracked || (present && toText(present)) !== (committed && toText(committed)))
    throw new HgError("abort", `working copy of ${TRACKED_FILE} is changed `, {
      hint: `please commit ${TRACKED_FILE} manually`,
    });
}

function appendTracked({ workingCopy }: Repository, lines: string): void {
  const before = toText(workingCopy.read(TRACKED_FILE) ?? new Uint8Array());
  workingCopy.write(TRACKED_FILE, toBytes(before.replace(/[^\n]$/, "$&\n") + lines));
  workingCopy.add([TRACKED_FILE]);
}

export default defineCommand({
  name: "sign",
  summary: "sign changesets, by default the one that is checked out",
  usage: "[OPTION]... [REV]...",
  description: `Adds each signature to .hgsigs and commits that file alone. gpg.cmd says how GnuPG is run, and gpg.key which key it
uses.`,
  options: {
    local: { short: "l", type: "boolean", help: "keep the signature in .hg/localsigs, and commit nothing" },
    force: { short: "f", type: "boolean", help: "go ahead although .hgsigs has uncommitted changes" },
    commit: { type: "boolean", default: true, help: "commit .hgsigs afterwards" },
    key: { short: "k", type: "string", valueName: "ID", help: "the key to use" },
    message: { short: "m", type: "string", valueName: "TEXT", help: "the message of the commit" },
    edit: { short: "e", type: "boolean", help: "edit the message" },
    date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
    user: { short: "u", type: "string", valueName: "USER", help: "the user to record" },
  },
  run(call) {
    const { repo, ui, config, options, args } = call;
    const given = repo.parseCommitFlags(options);
    return repo.workingCopy.withLock(async () => {
      const changesets = args.length > 0 ? args.map((name) => repo.changeset(name)) : [checkedOut(repo)];
      if (!options.local && !options.force) requireUnchanged(repo);
      if (!options.local && options.commit) repo.requireNoUnfinishedState();
      let lines = "";
      for (const { rev, id, shortId } of changesets) {
        ui.write(`signing ${rev}:${shortId}\n`);
        ui.flush();
        lines += signatureLine(id, await sign(call, id, options.key || config.string("gpg", "key")));
      }
      if (options.local) return repo.metadata.append(LOCAL_FILE, lines);
      appendTracked(repo, lines);
      if (!options.commit) return;
      const message =
        given.message ||
        changesets.map(({ shortId }) => `Added signature for changeset ${shortId}`).join("\n");
      repo.commit({ ...given, ...ONLY_SIGNATURES, message, editForm: options.edit ? "gpg.sign" : undefined });
    });
  },
});
