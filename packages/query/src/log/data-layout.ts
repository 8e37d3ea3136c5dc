// `log -T json`, `-T cbor` and their forms with chosen fields.
import { phaseName } from "@amalgam/repo/storage/phase";
import { DictionaryField, type Fields, ListField, storedText } from "../data/fields.ts";
import { createFormatter, type Formatter } from "../formatter.ts";
import type { Queries } from "../queries.ts";
import { Revision } from "../revisions/revision.ts";
import type { EntryDetails, Layout } from "./layout.ts";
import type { Patches } from "./patches.ts";

export class DataLayout implements Layout {
  private readonly formatter: Formatter;
  private written = "";

  constructor(
    queries: Queries,
    private readonly template: string,
    private readonly patches: Patches,
  ) {
    const { ui, config } = queries.repo;
    this.formatter = createFormatter({ ui, config, queries }, "changeset", template, (text) => {
      this.written += text;
    });
    ui.write(this.take());
  }

  entry(revision: Revision, details: EntryDetails): string {
    const { rev, id: node, repo } = revision;
    const isBrief = repo.ui.quiet && !this.template.includes("(");
    const more = isBrief ? {} : { ...this.metadata(revision), ...this.changes(revision, details) };
    this.formatter.item({ rev, node, ...more }, { rev });
    return this.take();
  }

  end(): string {
    this.formatter.end();
    return this.take();
  }

  private take(): string {
    const { written } = this;
    this.written = "";
    return written;
  }

  /** A field's value, if it is shown anyway or the template names it. */
  private optional<Value>(name: string, isShown: boolean, value: () => Value): Value | undefined {
    return isShown || this.formatter.wants(name) ? value() : undefined;
  }

  private metadata(revision: Revision): Fields {
    const { repo } = revision;
    const { debugging, encoding } = repo.ui;
    const local = (stored: string) => storedText(stored, encoding);
    return {
      branch: local(revision.branch),
      phase: phaseName(revision.phase),
      user: local(revision.user),
      date: revision.date,
      desc: local(revision.message),
      bookmarks: new ListField("bookmark", revision.bookmarks.map(local)),
      tags: new ListField("tag", revision.tags.map(local)),
      parents: new ListField(
        "node",
        revision.parentRevs.map((parent) => new Revision(repo, parent).id),
      ),
      manifest: this.optional("manifest", debugging, () => revision.manifestId),
      extra: this.optional("extra", debugging, () => new DictionaryField(revision.extra)),
    };
  }

  private changes(revision: Revision, { copies = new Map() }: EntryDetails): Fields {
    const { ui } = revision.repo;
    const { patches } = this;
    const isVerbose = ui.verbose && !ui.debugging;
    const files = (name: string, isShown: boolean, paths: () => readonly string[]) =>
      this.optional(name, isShown, () => new ListField("file", paths()));
    return {
      modified: files("modified", ui.debugging, () => revision.ownChanges.modified),
      added: files("added", ui.debugging, () => revision.ownChanges.added),
      removed: files("removed", ui.debugging, () => revision.ownChanges.removed),
      files: files("files", isVerbose, () => revision.files),
      copies: this.optional(
        "copies",
        isVerbose && copies.size > 0,
        () => new DictionaryField(copies, "name", "source"),
      ),
      diffstat: this.optional("diffstat", patches.showsStat, () => patches.statRows(revision)),
      diff: this.optional("diff", patches.showsDiff, () => patches.diffText(revision)),
    };
  }
}
