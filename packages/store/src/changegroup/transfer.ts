// A whole history can go from one store to another on the same machine without becoming a changegroup:
// where both have the same format, decompressing and compressing every delta would only rebuild the same files.

import { sortedText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { copyFile, statIfExists } from "@amalgam/base/platform/files";
import { dirname } from "@amalgam/base/platform/paths";
import type { Ui } from "@amalgam/base/ui";
import type { Revlog } from "../revlog/revlog.ts";
import type { Store } from "../store.ts";
import type { Transaction } from "../transaction/transaction.ts";
import type { ChecksAhead } from "../verify/ahead.ts";
import { deltaBases } from "../verify/history.ts";
import type { Added } from "./add.ts";

/** A store's history, checked and ready to be copied. */
export interface Survey {
  readonly paths: readonly string[];
  readonly fileRevisions: number;
}

/**
 * Whether a changegroup would carry every revision, and would bring each with its hash intact.
 *
 * @param isTrusted Tells the revisions that need no hashing here.
 */
function isSound(revlog: Revlog, changesets: number, isTrusted: (rev: number) => boolean): boolean {
  for (let rev = 0; rev < revlog.length; rev++) {
    const link = revlog.linkRev(rev);
    if (link < 0 || link >= changesets || revlog.flags(rev) !== 0) return false;
    if (!isTrusted(rev)) revlog.checkHash(rev);
  }
  return true;
}

function surveyOrThrow(store: Store, ahead: ChecksAhead | undefined): Survey | undefined {
  const { changelog } = store;
  const manifests = store.manifests.revlog;
  const changed = new Set<string>();
  for (let rev = 0, next = 0; rev < changelog.length; rev++) {
    const { manifest, files } = changelog.entry(rev);
    if (next < manifests.length && manifests.id(next) === manifest) next++;
    else if (!manifests.hasId(manifest)) return undefined;
    for (const path of files) changed.add(path);
  }
  const paths = sortedText(changed);
  let fileRevisions = 0;
  for (const path of paths) {
    const isHashed = ahead?.hasSoundTexts(path) ?? false;
    const count = store.visitFilelog(path, (filelog) =>
      isSound(filelog, changelog.length, () => isHashed) ? filelog.length : 0,
    );
    if (count === 0) return undefined;
    fileRevisions += count;
  }
  // As when they are received, manifests are hashed at the ends of their delta chains.
  const isBase = deltaBases(manifests);
  const isTrusted = (rev: number) => isBase[rev] === 1 || ahead?.hasSoundManifest(rev) === true;
  return isSound(manifests, changelog.length, isTrusted) ? { paths, fileRevisions } : undefined;
}

/** Undefined if anything is amiss, which a changegroup then either leaves behind or reports. */
export function surveyForTransfer(store: Store, ahead?: ChecksAhead): Survey | undefined {
  try {
    return surveyOrThrow(store, ahead);
  } catch (error) {
    if (isHgError(error, "storage")) return undefined;
    throw error;
  }
}

/** Copies the revlogs into an empty store. The source's lock has been held since the survey. */
export function transferRevlogs(
  source: Store,
  target: Store,
  { paths, fileRevisions }: Survey,
  transaction: Transaction,
  ui: Ui,
): Added {
  const copy = (revlog: string) => {
    for (const name of [`${revlog}.d`, `${revlog}.i`]) {
      const from = source.files.pathOf(name);
      if (!statIfExists(from)) continue;
      transaction.willAppend(name, 0);
      target.files.register(name);
      target.directory.makeDirectory(dirname(target.files.encode(name)));
      copyFile(from, target.files.pathOf(name));
    }
  };
  ui.status("adding changesets\nadding manifests\nadding file changes\n");
  for (const path of paths) copy(`data/${path}`);
  copy("00manifest");
  copy("00changelog");
  target.refresh();
  return { duplicates: [], files: paths.length, fileRevisions, flags: 0 };
}
