// Bringing files and changesets into the queue.
import {
  type Changeset,
  type CommandCall,
  defineCommand,
  isHgError,
  type OptionValues,
  platform,
} from "amalgam-hg";
import { backUp } from "../queue/backups.ts";
import { changeQueue, repositoriesOf } from "../queue/changing.ts";
import { exported } from "../queue/diffs.ts";
import { checkName, checkNewName, nameFor, requireUnlisted } from "../queue/names.ts";
import type { Queue } from "../queue/queue.ts";
import { abort, baseOf } from "../queue/status.ts";
import { push } from "../stack/push.ts";
import { newPatchPhase } from "../stack/working-copy.ts";
import { renameFile } from "./managing.ts";
import { GIT_OPTION } from "./options.ts";

const OPTIONS = {
  existing: { short: "e", type: "boolean", help: "take a file that is in the queue's folder already" },
  name: { short: "n", type: "string", valueName: "NAME", help: "the name of the patch" },
  force: { short: "f", type: "boolean", help: "overwrite a patch that has the name" },
  rev: { short: "r", type: "list", valueName: "REV", help: "make this changeset an applied patch" },
  ...GIT_OPTION,
  push: { short: "P", type: "boolean", help: "apply the patches too" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

/** The changesets, newest first, must form a line that ends under the applied patches, or in a head. */
function requireImportable(queue: Queue, changesets: readonly Changeset[]): void {
  const { repo, applied, top } = queue;
  const [newest, oldest] = [changesets[0], changesets[changesets.length - 1]];
  const heads = repo.query`heads(${oldest}::)`;
  if (heads.length > 1) abort(`revision ${oldest.rev} is the root of more than one branch`);
  if (applied.some(({ id }) => id === newest.id)) abort(`revision ${newest.rev} is already managed`);
  if (heads[0]?.id !== (top ?? newest).id)
    abort(`revision ${newest.rev} ${top ? "is not the parent of the queue" : "has unmanaged children"}`);
  let child = top && queue.changesetOf(applied[0]);
  for (const changeset of changesets) {
    const { rev, id, phase, parents } = changeset;
    if (phase === "public") abort(`revision ${rev} is not mutable`, "see 'hg help phases' for details");
    if (parents.length > 1) abort(`cannot import merge revision ${rev}`);
    const unseen = changeset.files.find((path) => repo.storage.narrowing.rules?.matches(path) === false);
    if (unseen) abort(`cannot import revision ${rev}: '${unseen}' is outside the narrow clone`);
    if (child && baseOf(repo, child).id !== id) abort(`revision ${rev} is not the parent of ${child.rev}`);
    child = changeset;
  }
}

function importChangesets({ repo, options }: Call, queue: Queue, changesets: readonly Changeset[]): void {
  requireImportable(queue, changesets);
  if (options.name) checkNewName(queue, options.name, options.force);
  if (options.name) requireUnlisted(queue, options.name);
  queue.transaction("qimport", () => {
    for (const changeset of changesets) {
      const name = options.name || nameFor(queue, changeset.message, `${changeset.rev}.diff`);
      backUp(queue, name);
      queue.write(name, exported(repo, changeset, options));
      queue.series.insertAfter(undefined, name);
      queue.applied = [{ id: changeset.id, name }, ...queue.applied];
    }
    if (newPatchPhase(repo)) repo.setPhase(changesets, "secret");
  });
}

async function readSource(call: Call, source: string): Promise<Uint8Array> {
  const { repo, ui } = call;
  const path = source.startsWith("file:") ? repositoriesOf(call).locate(source).path : source;
  if (source === "-") return ui.readInput();
  try {
    if (!/^https?:\/\//.test(source)) return platform.files.read(platform.paths.resolve(ui.cwd, path));
    return await repo.withHttpClient(async (client) => {
      const pieces: Uint8Array[] = [];
      for await (const piece of await client.request(source)) pieces.push(piece);
      return Buffer.concat(pieces);
    });
  } catch (error) {
    if (isHgError(error) || !(error instanceof Error && "code" in error)) throw error;
    return abort(`unable to read file ${source}`);
  }
}

/** Gives the patch's name, and what puts its file in place. */
async function prepareFile(call: Call, queue: Queue, source: string): Promise<[string, () => void]> {
  const { existing, force, name: given } = call.options;
  if (existing) {
    if (source === "-") abort("-e is incompatible with import from -");
    checkName(source);
    if (!queue.exists(source)) abort(`patch ${source} does not exist`);
    if (!given) return [source, () => queue.fileMoves.push({ to: source })];
    checkNewName(queue, given, force);
    requireUnlisted(queue, source);
    call.ui.write(`renaming ${source} to ${given}\n`);
    return [given, () => renameFile(queue, source, given)];
  }
  if (source === "-" && !given) abort("need --name to import a patch from -");
  const name = given || platform.paths.basename(source.replace(/\/+$/, ""));
  checkNewName(queue, name, force);
  const contents = await readSource(call, source);
  return [name, () => queue.write(name, contents)];
}

/** Each is permanent by itself, so those before a failure stay. Gives the last one's name. */
async function importFiles(call: Call, queue: Queue): Promise<string | undefined> {
  let previous = queue.top?.name;
  for (const source of call.args) {
    const [name, place] = await prepareFile(call, queue, source);
    if (!call.options.force) requireUnlisted(queue, name);
    queue.transaction("qimport", () => {
      if (name !== source || !call.options.existing) backUp(queue, name);
      place();
      if (!queue.series.has(name)) queue.series.insertAfter(previous, name);
    });
    call.ui.warn(`adding ${name} to series file\n`);
    previous = name;
  }
  return previous;
}

export const qimport = defineCommand({
  name: "qimport",
  summary: "add patch files or changesets to the queue",
  usage: "[-e] [-n NAME] [-f] [-g] [-P] [-r REV]... [FILE]...",
  description: `A file, a URL or - for standard input goes into the series above the applied patches. A changeset that
--rev names becomes an applied patch under them.`,
  options: OPTIONS,
  run: (call) =>
    changeQueue(call, async (queue) => {
      const { repo, options, args } = call;
      if (options.rev.length > 0 && args.length > 0) abort('option "-r" not valid when importing files');
      const changesets = options.rev.length > 0 ? repo.revs(options.rev) : [];
      const count = changesets.length + args.length;
      if (count === 0) abort("no files or revisions specified");
      if (count > 1 && options.name) abort('option "-n" not valid when importing multiple patches');
      if (changesets.length > 0)
        return importChangesets(
          call,
          queue,
          changesets.sort((left, right) => right.rev - left.rev),
        );
      const last = await importFiles(call, queue);
      return options.push ? push(queue, last) : 0;
    }),
});
