import { shortId } from "@amalgam/base/node-id";
import { firstLine } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import type { Revision } from "./revision.ts";

/** The user's template for one line about a changeset, if they have one for this command or for all. */
export function summaryTemplate(config: Config, command?: string): string | undefined {
  const own = command && config.string("command-templates", `oneline-summary.${command}`);
  return own || config.string("command-templates", "oneline-summary");
}

/** `REV:HASH BOOKMARKS TAGS "FIRST LINE"`. Rewriting prints this for each changeset, so it uses no template. */
export function summaryLineOf(revision: Revision, isColored: boolean): string {
  const { ui } = revision.repo;
  const part = (kind: string, stored: string) => {
    const local = ui.encoding.toLocal(stored);
    return isColored ? ui.label(local, `oneline-summary.${kind}`) : local;
  };
  return [
    part("changeset", `${revision.rev}:${shortId(revision.id)}`),
    ...(revision.isStored ? revision.bookmarks : []).map((name) => part("bookmarks", name)),
    ...revision.tags.map((name) => part("tags", name)),
    ...revision.addedNames.flatMap(({ namespace, names }) => names.map((name) => part(namespace.name, name))),
    `"${part("desc", firstLine(revision.message))}"`,
  ].join(" ");
}
