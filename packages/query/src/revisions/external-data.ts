// `[extdata]`: a file, or the output of `shell:COMMAND`, with a revision or a revset and a value on each line.

import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { percentDecode } from "@amalgam/base/percent-encoding";
import { readFile } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { pipeThroughShell } from "@amalgam/base/platform/shell";
import { splitLines, splitOnce, trim } from "@amalgam/base/strings";
import { decodeUserFile } from "@amalgam/base/user-files";
import { LookupError, lookupRevision } from "@amalgam/repo/names/lookup";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";

function outputOf(repo: RepositoryStorage, command: string): string {
  const { output, errors, failure, startError } = pipeThroughShell(command, {
    cwd: repo.root,
    env: repo.ui.env,
  });
  if (startError) throw startError;
  if (errors.length > 0) repo.ui.warn(errors);
  if (failure) throw new HgError("abort", `extdata command '${command}' failed: ${failure}`);
  return toText(output);
}

function contentsOf(repo: RepositoryStorage, source: string): string {
  const location = repo.config.string("extdata", source);
  if (!location) throw new HgError("abort", `unknown extdata source '${source}'`);
  if (location.startsWith("shell:")) return outputOf(repo, location.slice("shell:".length));
  if (/^https?:/.test(location)) {
    throw new HgError("abort", `extdata source '${source}' is a URL, which is not supported`, {
      hint: "fetch it with a 'shell:' command",
    });
  }
  const path = location.startsWith("file:") ? percentDecode(location.replace(/^file:(\/\/)?/, "")) : location;
  return decodeUserFile(readFile(resolve(repo.root, path)), path);
}

/** The value of each revision that a source names. Lines about unknown revisions are skipped. */
export function readExternalData(repo: NamedHistory, source: string): Map<number, string> {
  const values = new Map<number, string>();
  for (const line of splitLines(contentsOf(repo, source)).map(trim)) {
    const [symbol, value = ""] = splitOnce(line, " ");
    try {
      const local = repo.ui.encoding.toLocal(symbol);
      const rev = /^\w*$/.test(local) ? lookupRevision(repo, local) : repo.services.revs([local]).at(-1);
      if (rev !== undefined) values.set(rev, value);
    } catch (error) {
      if (!(error instanceof LookupError)) throw error;
    }
  }
  return values;
}
