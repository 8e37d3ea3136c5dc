import { defineExtension, HgError, type Repository, STAND_INS } from "amalgam-hg";
import { RunState } from "./commands/run-state.ts";
import { answerRequest } from "./store/fetching.ts";
import { serverCommands } from "./store/server.ts";
import { largefilesChangedBy } from "./store/stand-ins.ts";
import { isStore, upload } from "./store/transfer.ts";
import { WorkingFiles } from "./working-files.ts";
import { wrapCommands } from "./wrappers.ts";

const NAME = "largefiles";

function takePartInExchange(repo: Repository, state: RunState): void {
  const { hooks, storage } = repo;
  const hasAny = () => storage.requirements.includes(NAME);
  hooks.capabilities.tap(NAME, (names) => [...names, "largefiles=serve"]);
  hooks.wireCommands.tap(NAME, (commands) => [...commands, ...serverCommands(repo)]);
  hooks.beforeCompare.tap(NAME, (remote) => {
    if (remote.capabilities.has(NAME)) remote.substitute("heads", "lheads");
    if (isStore(remote)) state.noteSource(repo, remote);
  });
  hooks.beforeSend.tap(NAME, (changesets, _url, remote) =>
    remote ? upload(repo, remote, largefilesChangedBy(state.toUpload ?? changesets)) : undefined,
  );
  hooks.eventNamed("changegroup").tap(NAME, ({ node }) => {
    const first = hasAny() ? undefined : repo.find(node);
    const brought = first ? repo.withHidden(() => repo.query`${first}:`) : [];
    if (brought.some(({ files }) => files.some((path) => path.startsWith(".hglf/"))))
      storage.setRequirement(NAME, true);
  });
}

export default defineExtension({
  name: NAME,
  summary: "track large files by small stand-ins, and fetch their contents on demand",
  description: `The history has .hglf/PATH, which holds a hash, in place of each large file. A push uploads the contents, and
an update downloads those that it needs, so both sides must have the extension. Start with 'hg add --large FILE'.

Once a repository has a large file, further ones are chosen by these settings in [largefiles]:

    minsize    files of at least this many megabytes (10)
    patterns   files that match any of these, whatever their size
    usercache  where all of your repositories keep their copies (~/.cache/largefiles)

To work without the network later, use 'hg lfpull', 'hg pull --lfrev' or 'hg clone --all-largefiles'.`,
  after: ["rebase", "transplant"],
  lastingFiles: [NAME],
  setup(host) {
    const state = new RunState();
    host.configItems.add(
      {
        section: NAME,
        name: "minsize",
        type: "string",
        help: "the size in megabytes from which a new file is large",
      },
      { section: NAME, name: "patterns", type: "list", help: "new files that are large whatever their size" },
      {
        section: NAME,
        name: "usercache",
        type: "string",
        help: "the folder in which your repositories share contents",
      },
    );
    host.requirements.add(NAME);
    host.contribute(STAND_INS, {
      folder: ".hglf",
      stateFolder: NAME,
      requirement: NAME,
      noun: "largefile",
      open: (repo) => new WorkingFiles(repo, state),
    });
    host.revsets.add({
      name: "pulled",
      help: "pulled(): In --lfrev of 'hg pull', the changesets that have just come.",
      matcher() {
        const { firstPulled } = state;
        if (firstPulled === undefined) throw new HgError("abort", "pulled() only available in --lfrev");
        return ({ rev }) => rev >= firstPulled;
      },
    });
    host.commands.addLazy({ name: "lfconvert", load: () => import("./commands/lfconvert.ts") });
    host.commands.addLazy({ name: "lfpull", load: () => import("./commands/pulling.ts") });
    host.commands.addLazy({ name: "debuglfput", load: () => import("./commands/debuglfput.ts") });
    host.commands.add({
      name: "debuglffetch",
      summary: "download large files for another command that is waiting for them",
      description: "The program starts this itself. FOLDER holds the request, and is given any failure.",
      usage: "FOLDER",
      arguments: { min: 1, max: 1 },
      run: ({ repo, args }) => answerRequest(repo, args[0]),
    });
    wrapCommands(host, state);
    host.hooks.repositoryOpened.tap(NAME, (repo) => takePartInExchange(repo, state));
  },
});
