// Which changesets are sent.
import { atMostOneOf, type Changeset, HgError } from "amalgam-hg";
import type { Call } from "./options.ts";

export function checkSelection({ options, args }: Call): void {
  const { outgoing, bundle, bookmark, rev } = options;
  if (args.length === 0 && rev.length === 0 && !outgoing && !bundle && !bookmark)
    throw new HgError("abort", "specify at least one changeset with -B, -r or -o");
  if (outgoing && bundle)
    throw new HgError("abort", "--outgoing mode always on with --bundle; do not re-specify --outgoing");
  atMostOneOf(options, "rev", "bookmark");
  if ((outgoing || bundle) && args.length > 1) throw new HgError("abort", "too many destinations");
  if (!outgoing && !bundle && args.length > 0 && (rev.length > 0 || bookmark))
    throw new HgError("abort", "use only one form to specify the revision");
  if (options.base.length > 0 && !bundle) throw new HgError("input", "--base requires --bundle");
}

/** Undefined if the user named none. */
function named({ repo, ui, options, args }: Call): Changeset[] | undefined {
  const { bookmark, rev, outgoing, bundle } = options;
  if (!bookmark) {
    const revsets = outgoing || bundle ? rev : [...rev, ...args];
    return revsets.length > 0 ? repo.revs(revsets) : undefined;
  }
  const mark = repo.bookmarks.get(ui.fromLocal(bookmark));
  if (!mark) throw new HgError("abort", `bookmark '${bookmark}' not found`);
  return repo.query`::${mark} - ::(head() - ${mark}) - ::(bookmark() - ${mark})`;
}

function shownDestination({ config, args: [given] }: Call): string {
  const name = given ?? (config.has("paths", "default-push") ? "default-push" : "default");
  const location = config.string("paths", `${name}:pushurl`) ?? config.string("paths", name) ?? name;
  return location.replace(/^(\w+:\/\/[^/:@]*):[^/]*@/, "$1:***@");
}

/** For a bundle these are only the heads that the user named, since `hg bundle` does the rest. */
export async function selectChangesets(call: Call): Promise<Changeset[]> {
  const { repo, ui, options, args } = call;
  const heads = named(call);
  if (options.bundle && heads?.length === 0) throw new HgError("input", "no commits to bundle");
  if (!options.outgoing) return heads ?? [];
  ui.status(`comparing with ${shownDestination(call)}\n`);
  const { force, insecure } = options;
  const missing = await repo.outgoing(args[0], {
    heads: heads ?? repo.query`tip`,
    force,
    insecure,
    quiet: true,
  });
  if (missing.length === 0) ui.status("no changes found\n");
  return missing;
}

/** A patch must not say that it can be pulled from where it is not. */
export async function requirePublished(
  { repo, ui, options }: Call,
  changesets: Changeset[],
  url: string,
): Promise<void> {
  // As an item of [paths], it has its variables and ~ expanded.
  const comparing = { heads: changesets, force: true, insecure: options.insecure, quiet: true };
  const unsent = await repo.config
    .withOverrides({ "paths.patchbomb-public": url }, () => repo.outgoing("patchbomb-public", comparing))
    .catch((error) => {
      ui.warn(`unable to access public repo: ${url}\n`);
      throw error;
    });
  const missing = repo.query`sort(${changesets} and (${unsent} or secret()))`;
  if (missing.length === 0) return;
  const message =
    missing.length === 1
      ? `public url ${url} is missing ${missing[0].shortId}`
      : `public "${url}" is missing ${missing[0].shortId} and ${missing.length - 1} others`;
  const heads = repo.query`heads(${missing})`.map(({ shortId }) => `-r ${shortId}`);
  throw new HgError("abort", message, { hint: `use 'hg push ${url} ${heads.join(" ")}'` });
}
