import { type Changeset, HgError, type Repository } from "amalgam-hg";
import { asText, hasLineEnd } from "./line-ends.ts";
import { Rules, storedRules } from "./rules.ts";

function offences(repo: Repository, changeset: Changeset, paths: Iterable<string>): string[] {
  const rules = Rules.parse(repo, storedRules(repo, changeset));
  return [...paths].flatMap((path) => {
    const stored = rules?.styleOf(path)?.stored;
    const contents = stored && changeset.file(path)?.read();
    const text = contents && asText(contents);
    if (!text || !hasLineEnd(text, stored === "\n" ? "\r\n" : "\n")) return [];
    return `  ${path} in ${changeset.shortId} should not have ${stored === "\n" ? "CRLF" : "LF"} line endings`;
  });
}

/** Refuses received changesets that store line ends against their own `.hgeol`. */
export function checkIncoming(repo: Repository, firstId: string, scope: string): void {
  if (scope !== "heads" && scope !== "all")
    throw new HgError("config", `eol.check-incoming must be 'heads' or 'all' ('${scope}')`);
  const received = repo.query`${repo.changeset(firstId)}:`;
  const touched = new Set(received.flatMap(({ files }) => files));
  const found =
    scope === "all"
      ? received.flatMap((changeset) => offences(repo, changeset, changeset.files))
      : repo.query`heads(${received})`.flatMap((head) => offences(repo, head, touched));
  if (found.length > 0) throw new HgError("abort", `end-of-line check failed:\n${found.sort().join("\n")}`);
}
