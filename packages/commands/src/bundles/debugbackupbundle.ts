import { formatDate, localDate } from "@amalgam/base/dates";
import { HgError, isHgError } from "@amalgam/base/errors";
import { relative } from "@amalgam/base/platform/paths";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { openBundleRepository } from "@amalgam/exchange/bundle-repository";
import { printChangesets } from "@amalgam/query/log/changeset-printer";
import { Queries } from "@amalgam/query/queries";
import { applyBundle, withBundleFile } from "@amalgam/repo/bundle/apply-file";
import { lookupRevision } from "@amalgam/repo/names/lookup";
import type { BundleRepository } from "@amalgam/repo/repository/bundle-overlay";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { logOptions, parseLimit } from "../viewing/log-options.ts";

const FOLDER = "strip-backup";

const options = {
  recover: { type: "string", valueName: "HASH", help: "apply the newest backup that has this changeset" },
  ...logOptions,
} as const;

type Call = BuiltinCall<typeof options>;

interface Backup {
  readonly path: string;
  readonly time: number;
  readonly source: BundleRepository;
  /** Its changesets that the repository lacks. */
  readonly revs: readonly number[];
}

/** The backups that would bring something back, newest first. */
function* backupsOf({ repo, ui, config }: Call): Iterable<Backup> {
  const folder = repo.metadata.subdirectory(FOLDER);
  const files = folder
    .list()
    .filter((name) => name.endsWith(".hg"))
    .map((name) => ({ path: folder.pathOf(name), time: (folder.stat(name)?.mtimeMs ?? 0) / 1000 }))
    .sort((left, right) => right.time - left.time);
  for (const { path, time } of files) {
    let source: BundleRepository;
    try {
      const location = { name: path, path, base: repo.root, url: `bundle:${path}` };
      source = openBundleRepository(location, { ui, config }, repo.requirements);
    } catch (error) {
      if (!isHgError(error)) throw error;
      const parent = /@(\w+): unknown parent/.exec(error.message)?.[1];
      ui.warn(
        `\nwarning: unable to open bundle ${relative(ui.cwd, path)}\n(${parent ? `missing parent rev ${parent.slice(0, 12)}` : error.message})\n`,
      );
      continue;
    }
    source.services = repo.services;
    const revs = [...source.bundleRevs].filter((rev) => rev >= repo.changelog.length);
    if (revs.length > 0) yield { path, time, source, revs };
  }
}

function recover(call: Call, hash: string): void {
  const { repo, ui } = call;
  if (unlessUnreadable(() => lookupRevision(repo, hash)) !== undefined) {
    ui.warn(`${hash} already exists in the repo\n`);
    return;
  }
  for (const { path, source, revs } of backupsOf(call)) {
    if (!revs.some((rev) => source.changelog.id(rev).startsWith(hash))) continue;
    ui.status(`Unbundling ${hash}\n`);
    repo.withLocks(() =>
      withBundleFile(path, path, (bundle) => applyBundle(repo, bundle, "unbundle", `bundle:${path}`)),
    );
    return;
  }
  throw new HgError("input", `no backup has the changeset ${hash}`);
}

function list(call: Call): void {
  const { repo, ui, queries, options: given } = call;
  if (repo.metadata.list(FOLDER).length === 0) {
    ui.status("no backup changesets found\n");
    return;
  }
  ui.status(
    "Recover changesets using: hg debugbackupbundle --recover <changeset hash>\n\nAvailable backup changesets:\n",
  );
  const brief = "{label('status.modified', node|short)} {desc|firstline}\n";
  const template = given.template || (ui.verbose || given.style ? undefined : brief);
  for (const { path, time, source, revs } of backupsOf(call)) {
    const date = formatDate(localDate(time, ui.env), "%a %H:%M, %Y-%m-%d");
    ui.status(`${date.padEnd(50)}\n`);
    ui.note(`bundle:      ${relative(repo.root, path)}\n`);
    const shown = revs.filter((rev) => !given.noMerges || !source.changeset(rev).isMerge);
    printChangesets(new Queries(source, queries.registry), shown.slice(0, parseLimit(given.limit)), {
      ...given,
      template,
    });
  }
}

export default defineBuiltin({
  summary: "list the changesets in the backups of strips and rewrites, or bring one back",
  usage: "[--recover HASH]",
  options,
  arguments: { max: 0 },
  run: (call) => (call.options.recover ? recover(call, call.options.recover) : list(call)),
});
