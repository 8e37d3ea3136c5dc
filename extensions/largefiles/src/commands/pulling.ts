// Fetching contents ahead of need: `hg lfpull`, and the flags of `hg pull` and `hg clone`.
import {
  type Changeset,
  defineCommand,
  HgError,
  platform,
  type Repository,
  type WrappedCall,
} from "amalgam-hg";
import { type Access, defaultAccess } from "../store/fetching.ts";
import { LocalStore } from "../store/local-store.ts";
import { distinct, largefilesChangedBy, largefilesIn } from "../store/stand-ins.ts";
import { download, missingFrom } from "../store/transfer.ts";
import type { RunState } from "./run-state.ts";

export const REMOTE_OPTIONS = {
  ssh: { short: "e", type: "string", valueName: "CMD", help: "the ssh command to run" },
  remotecmd: { type: "string", valueName: "CMD", help: "the hg command to run on the other machine" },
  insecure: { type: "boolean", help: "accept any certificate from the server" },
} as const;

/** Fetches every large file that the changesets have, changed by them or not. */
export async function cacheFor(
  repo: Repository,
  changesets: readonly Changeset[],
  access: Access,
): Promise<{ cached: number; failed: number }> {
  const ids = new Set(changesets.map(({ id }) => id));
  const wanted = changesets.flatMap((changeset) =>
    changeset.parents.some(({ id }) => ids.has(id))
      ? largefilesChangedBy([changeset])
      : largefilesIn(changeset),
  );
  const store = new LocalStore(repo);
  const missing = missingFrom(store, distinct(wanted));
  if (missing.length > 0)
    await repo.withRemote(access.location, access, (remote) => download(repo, remote, missing));
  const failed = missingFrom(store, missing).length;
  return { cached: missing.length - failed, failed };
}

/** For `--all-largefiles` of a clone or a conversion. Tells whether all of them are here. */
export async function cacheEverything(repo: Repository, access = defaultAccess(repo)): Promise<boolean> {
  const { cached, failed } = await cacheFor(repo, repo.revs("all()"), access);
  repo.ui.status(`${cached} additional largefiles cached\n`);
  if (failed > 0) repo.ui.status(`${failed} largefiles failed to download\n`);
  return failed === 0;
}

export async function afterPull(
  repo: Repository,
  state: RunState,
  firstPulled: number,
  revsets: readonly string[],
): Promise<void> {
  if (repo.size <= firstPulled) return;
  const changesets = await state.during({ firstPulled }, () => repo.revs(revsets));
  const { cached } = await cacheFor(repo, changesets, state.sourceOf(repo) ?? defaultAccess(repo));
  repo.ui.status(`${cached} largefiles cached\n`);
}

export async function cloneWithAll(
  next: (call: WrappedCall) => Promise<number>,
  call: WrappedCall,
): Promise<number> {
  const { args, repositories, options } = call;
  if (!repositories) return next(call);
  const source = repositories.locate(args[0]);
  const given = args.length > 1 ? repositories.locate(args[1]) : undefined;
  if (given?.isRemote)
    throw new HgError("abort", `--all-largefiles is incompatible with non-local destination ${args[1]}`);
  const exitCode = await next(call);
  if (exitCode !== 0) return exitCode;
  const destination = given?.location ?? platform.paths.basename(source.path.replace(/\/+$/, ""));
  const { ssh, remotecmd, insecure } = options as Omit<Access, "location">;
  const access = { location: source.isRemote ? source.location : source.path, ssh, remotecmd, insecure };
  return (await repositories.open(destination, ({ repo }) => cacheEverything(repo, access))) ? 0 : 1;
}

export default defineCommand({
  name: "lfpull",
  summary: "fetch the large files that some changesets need",
  usage: "-r REV... [-e CMD] [--remotecmd CMD] [SOURCE]",
  description: `Downloads from SOURCE, or from the default path, every large file of those changesets that is not on this
machine yet. Updating to them then needs no network. Exits with 1 if any could not be had.`,
  options: { rev: { short: "r", type: "list", valueName: "REV", help: "the changesets" }, ...REMOTE_OPTIONS },
  arguments: { max: 1 },
  async run({ repo, ui, options: { rev, ...remote }, args }) {
    if (rev.length === 0) throw new HgError("abort", "no revisions specified");
    const { cached, failed } = await cacheFor(repo, repo.revs(rev), {
      ...remote,
      location: args[0] ?? defaultAccess(repo).location,
    });
    ui.status(`${cached} largefiles cached\n`);
    return failed > 0 ? 1 : 0;
  },
});
