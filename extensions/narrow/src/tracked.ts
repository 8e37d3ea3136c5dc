import {
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
  type NarrowRules,
  type NarrowServer,
  type OptionValues,
} from "amalgam-hg";
import { readSpecFile } from "./spec-file.ts";

const MOST_LISTED = 10;

const OPTIONS = {
  addinclude: { type: "list", valueName: "PATH", help: "fetch this file or folder too" },
  removeinclude: { type: "list", valueName: "PATH", help: "take away this inclusion" },
  autoRemoveIncludes: { type: "boolean", help: "take away the inclusions that no local changeset needs" },
  addexclude: { type: "list", valueName: "PATH", help: "leave out this file or folder" },
  importRules: { type: "string", valueName: "FILE", help: "add the rules in this file" },
  removeexclude: { type: "list", valueName: "PATH", help: "take away this exclusion" },
  clear: { type: "boolean", advanced: true, help: "replace all rules (not supported, as in Mercurial)" },
  forceDeleteLocalChanges: {
    type: "boolean",
    help: "strip local changesets that change files which are dropped",
  },
  backup: { type: "boolean", default: true, help: "save those in .hg/strip-backup" },
  updateWorkingCopy: { type: "boolean", help: "follow rules that another share has changed" },
  ssh: { short: "e", type: "string", valueName: "CMD", help: "the ssh command to run" },
  remotecmd: { type: "string", valueName: "CMD", help: "the hg command to run on the other machine" },
  insecure: { type: "boolean", help: "accept any certificate from the server" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function without(patterns: readonly string[], others: readonly string[]): string[] {
  return patterns.filter((pattern) => !others.includes(pattern));
}

function show({ ui }: Call, { include, exclude }: NarrowRules): void {
  ui.page("tracked");
  for (const pattern of include) ui.write(`I ${pattern}\n`, "narrow.included");
  for (const pattern of exclude) ui.write(`X ${pattern}\n`, "narrow.excluded");
}

function updateWorkingCopy({ repo, ui }: Call): void {
  for (const path of repo.storage.narrowing.updateWorkingCopy())
    ui.status(`not deleting possibly dirty file ${path}\n`);
}

/** The inclusions that no local changeset needs, if the user agrees to lose them. */
function unusedIncludes(
  { repo, ui }: Call,
  include: readonly string[],
  { unshared }: NarrowServer,
): string[] {
  ui.status("looking for unused includes to remove\n");
  const changed = [...new Set(unshared.flatMap(({ hidden, files }) => (hidden ? [] : files)))];
  const unused = include.filter(
    (pattern) => !changed.some(repo.storage.narrowing.parse({ include: [pattern], exclude: [] }).matches),
  );
  if (unused.length === 0) {
    ui.status("found no unused includes\n");
    return [];
  }
  for (const pattern of unused) ui.status(`${pattern}\n`);
  return ui.choose("remove these unused includes (Yn)?", ["y", "n"], "y") === "y" ? unused : [];
}

/** Without its files a changeset could never be pushed, so it goes. */
function stripLocalChanges({ repo, ui, options }: Call, affected: readonly Changeset[]): void {
  const going = repo.withHidden(() => repo.query`${affected}::`);
  const heads = repo.query`heads(${going.filter(({ hidden }) => !hidden)})`;
  if (heads.length > 0) {
    ui.status("The following changeset(s) or their ancestors have local changes not on the remote:\n");
    const listed = ui.verbose ? heads : heads.slice(0, MOST_LISTED);
    for (const { shortId } of listed) ui.status(`${shortId}\n`);
    if (listed.length < heads.length)
      ui.status(`...and ${heads.length - listed.length} more, use --verbose to list all\n`);
    if (!options.forceDeleteLocalChanges)
      throw new HgError("state", "local changes found", {
        hint: "use --force-delete-local-changes to ignore",
      });
  }
  repo.requireStrippable(going);
  const { parent } = repo.workingCopy;
  if (going.some(({ id }) => id === parent.id)) {
    const [target = repo.nullChangeset] = repo.query`max(::${parent} - ${going})`;
    repo.printCounts(repo.workingCopy.checkout(target));
  }
  ui.status(options.backup ? "moving unwanted changesets to backup\n" : "deleting unwanted changesets\n");
  repo.strip(going, { backup: options.backup, operation: "narrow" });
}

function narrow(call: Call, { unshared }: NarrowServer, from: NarrowRules, to: NarrowRules): void {
  const { repo, ui } = call;
  const isDropped = (path: string) => from.matches(path) && !to.matches(path);
  ui.status("looking for local changes to affected paths\n");
  const affected = unshared.filter(({ files }) => files.some(isDropped));
  if (affected.length > 0) stripLocalChanges(call, affected);
  const { unknown, ignored } = repo.workingCopy.status({ unknown: true, ignored: true });
  for (const name of repo.storage.narrowing.narrow(to)) ui.status(`deleting ${name}\n`);
  ui.status("deleting unwanted files from working copy\n");
  updateWorkingCopy(call);
  for (const path of unknown.filter(isDropped)) ui.status(`not deleting unknown file ${path}\n`);
  for (const path of ignored.filter(isDropped)) ui.status(`not deleting ignored file ${path}\n`);
}

async function change(
  call: Call,
  current: NarrowRules,
  added: NarrowRules,
  removed: NarrowRules,
): Promise<void> {
  const { repo, ui, options, args } = call;
  const { narrowing } = repo.storage;
  const [addedIncludes, addedExcludes] = [
    without(added.include, current.include),
    without(added.exclude, current.exclude),
  ];
  const [include, exclude] = [
    without(current.include, removed.include),
    without(current.exclude, removed.exclude),
  ];
  const willWiden = addedIncludes.length > 0 || exclude.length < current.exclude.length;
  const narrows = (kept: readonly string[]) =>
    addedExcludes.length > 0 || kept.length < current.include.length;
  if (!willWiden && !narrows(include) && !options.autoRemoveIncludes)
    return ui.status("nothing to widen or narrow\n");
  repo.requireNoUnfinishedState();
  repo.workingCopy.requireClean();
  await narrowing.withServer(args[0], { ...options, willWiden }, async (server) => {
    const kept = options.autoRemoveIncludes
      ? without(include, unusedIncludes(call, include, server))
      : include;
    if (narrows(kept))
      narrow(
        call,
        server,
        current,
        narrowing.parse({ include: kept, exclude: [...current.exclude, ...addedExcludes] }),
      );
    if (!willWiden) return;
    await server.widen({ include: [...kept, ...addedIncludes], exclude: [...exclude, ...addedExcludes] });
    updateWorkingCopy(call);
  });
}

export default defineCommand({
  name: "tracked",
  summary: "show or change which files a narrow clone has",
  usage: "[OPTIONS]... [REMOTE]",
  description: `Without options, lists the inclusions after I and the exclusions after X. An exclusion wins. A rule is \
a path from the root, or rootfilesin:FOLDER for the files directly in a folder.

Widening fetches history from REMOTE, or from the default path. Narrowing deletes history, so it is refused while a \
changeset that REMOTE lacks changes a file that would go. Both need a clean working copy.`,
  options: OPTIONS,
  arguments: { max: 1 },
  run(call) {
    const { repo, ui, options } = call;
    const { narrowing } = repo.storage;
    const { rules } = narrowing;
    if (!rules)
      throw new HgError(
        "input",
        "the tracked command is only supported on repositories cloned with --narrow",
      );
    if (options.clear) throw new HgError("input", "the --clear option is not yet supported");
    const imported = narrowing.parse(options.importRules ? readSpecFile(ui, options.importRules) : "");
    const added = narrowing.parse({
      include: [...options.addinclude, ...imported.include],
      exclude: [...options.addexclude, ...imported.exclude],
    });
    const removed = narrowing.parse({ include: options.removeinclude, exclude: options.removeexclude });
    const changes =
      options.autoRemoveIncludes ||
      options.importRules ||
      [added, removed].some((each) => each.include.length + each.exclude.length > 0);
    if (options.updateWorkingCopy) updateWorkingCopy(call);
    if (changes) return repo.withLock(() => change(call, narrowing.rules ?? rules, added, removed));
    return options.updateWorkingCopy ? undefined : show(call, rules);
  },
});
