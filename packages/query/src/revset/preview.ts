// Looking at the user's revsets before they are evaluated.
import { isHgError } from "@amalgam/base/errors";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { findRevision } from "@amalgam/repo/names/lookup";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { Expression } from "../syntax/tree.ts";
import { parseRevset } from "./parse.ts";

/** The results for the texts that make sense. The others fail when they come to be evaluated. */
export function readable<Result>(texts: readonly string[], read: (text: string) => Result): Result[] {
  return texts.flatMap((text) => {
    try {
      return [read(text)];
    } catch (error) {
      if (isHgError(error)) return [];
      throw error;
    }
  });
}

function symbolsIn(node: Expression): string[] {
  return node.type === "symbol" ? [node.value] : node.children.flatMap(symbolsIn);
}

/** The hidden changesets that revsets name by hash or, with `experimental.directaccess.revnums`, by number. */
export function hiddenByHash(repo: NamedHistory, specs: readonly string[]): Changeset[] {
  const takesNumbers = repo.config.boolean("experimental", "directaccess.revnums");
  const isNumber = (symbol: string) => /^\d+$/.test(symbol) && Number(symbol) <= repo.changelog.length;
  const hashes = readable(specs, (spec) => parseRevset(spec))
    .flatMap(symbolsIn)
    .filter((symbol) => /^[0-9a-f]{1,40}$/i.test(symbol) && (takesNumbers || !isNumber(symbol)));
  const revs = new Set(readable(hashes, (hash) => findRevision(repo, hash)));
  return [...revs].flatMap((rev) =>
    rev === undefined || repo.visibility.includes(rev) ? [] : [repo.changeset(rev)],
  );
}
