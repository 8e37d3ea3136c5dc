// The log as it is without a template. It matches the `default` style, and is several times faster.
import { sortedText } from "@amalgam/base/bytes";
import { WORKING_REV } from "@amalgam/base/node-id";
import { firstLine, trim } from "@amalgam/base/strings";
import type { Ui } from "@amalgam/base/ui";
import { phaseName } from "@amalgam/repo/storage/phase";
import { describeFates } from "../revisions/obsolete-fates.ts";
import { changesetName, type Revision } from "../revisions/revision.ts";
import { escapeText } from "../syntax/escapes.ts";
import { logDateFormatter } from "./dates.ts";
import type { EntryDetails, Layout } from "./layout.ts";

/** The colour labels of a changeset's first line. */
function changesetLabels({ phase, isObsolete, instabilities }: Revision): string {
  const labels = ["log.changeset", `changeset.${phaseName(phase)}`];
  if (isObsolete) labels.push("changeset.obsolete");
  if (instabilities.length > 0) labels.push("changeset.unstable");
  return [...labels, ...instabilities.map((instability) => `instability.${instability}`)].join(" ");
}

export class StandardLayout implements Layout {
  private readonly isColored: boolean;
  private readonly isQuiet: boolean;
  private readonly isVerbose: boolean;
  private readonly isDebugging: boolean;
  private readonly formatDate = logDateFormatter();

  constructor(private readonly ui: Ui) {
    this.isColored = ui.colored;
    this.isQuiet = ui.quiet;
    this.isVerbose = ui.verbose;
    this.isDebugging = ui.debugging;
  }

  entry(revision: Revision, details: EntryDetails): string {
    const { encoding } = this.ui;
    const name = changesetName(revision.repo, revision.rev, revision.id);
    if (this.isQuiet) return this.line(name, "log.node");
    return (
      this.line(`changeset:   ${name}`, this.isColored ? changesetLabels(revision) : "") +
      this.names(revision) +
      this.ancestry(revision) +
      this.line(`user:        ${encoding.toLocal(revision.user)}`, "log.user") +
      this.line(`date:        ${this.formatDate(revision.date)}`, "log.date") +
      this.troubles(revision) +
      (this.isVerbose ? this.files(revision, details) : "") +
      this.message(encoding.toLocal(trim(revision.message)))
    );
  }

  private line(text: string, label: string): string {
    return `${this.isColored ? this.ui.label(text, label) : text}\n`;
  }

  private names(revision: Revision): string {
    const { encoding } = this.ui;
    const { branch } = revision;
    let text =
      branch === "default" ? "" : this.line(`branch:      ${encoding.toLocal(branch)}`, "log.branch");
    if (!revision.isStored) return text;
    for (const name of revision.bookmarks)
      text += this.line(`bookmark:    ${encoding.toLocal(name)}`, "log.bookmark");
    for (const name of revision.tags) text += this.line(`tag:         ${encoding.toLocal(name)}`, "log.tag");
    for (const {
      namespace: { itemName, heading = `${itemName}: `.padEnd(13) },
      names,
    } of revision.addedNames) {
      for (const name of names) text += this.line(heading + encoding.toLocal(name), `log.${itemName}`);
    }
    return text;
  }

  private ancestry(revision: Revision): string {
    const { repo } = revision;
    let text = this.isDebugging ? this.line(`phase:       ${phaseName(revision.phase)}`, "log.phase") : "";
    for (const parent of revision.notableParentRevs) {
      const label = this.isColored ? `log.parent changeset.${phaseName(repo.phases.of(parent))}` : "";
      text += this.line(`parent:      ${changesetName(repo, parent)}`, label);
    }
    if (!this.isDebugging) return text;
    const { manifestId, isStored } = revision;
    const manifestRev = isStored ? repo.store.manifests.revlog.rev(manifestId) : WORKING_REV;
    return text + this.line(`manifest:    ${manifestRev}:${manifestId}`, "ui.debug log.manifest");
  }

  private troubles(revision: Revision): string {
    const { instabilities, isObsolete } = revision;
    if (instabilities.length > 0)
      return this.line(`instability: ${instabilities.join(", ")}`, "log.instability");
    if (!isObsolete) return "";
    return describeFates(revision)
      .map((fate) => this.line(`obsolete:    ${fate}`, "log.obsfate"))
      .join("");
  }

  private files(revision: Revision, { copies = new Map() }: EntryDetails): string {
    const list = (heading: string, items: readonly string[], label: string) =>
      items.length > 0 ? this.line(heading.padEnd(13) + items.join(" "), label) : "";
    const copied = list(
      "copies:",
      [...copies].map(([path, source]) => `${path} (${source})`),
      "ui.note log.copies",
    );
    if (!this.isDebugging) return list("files:", revision.files, "ui.note log.files") + copied;
    const { ownChanges: changes, extra } = revision;
    const extraLine = (key: string) =>
      list("extra:", [`${key}=${escapeText(extra.get(key) ?? "")}`], "ui.debug log.extra");
    return [
      list("files:", changes.modified, "ui.debug log.files"),
      list("files+:", changes.added, "ui.debug log.files"),
      list("files-:", changes.removed, "ui.debug log.files"),
      copied,
      ...sortedText(extra.keys()).map(extraLine),
    ].join("");
  }

  private message(message: string): string {
    if (message === "") return "\n";
    if (!this.isVerbose) return `${this.line(`summary:     ${firstLine(message)}`, "log.summary")}\n`;
    const label = "ui.note log.description";
    return `${this.line("description:", label)}${this.line(message, label)}\n\n`;
  }
}
