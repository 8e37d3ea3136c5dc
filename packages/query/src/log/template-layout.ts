import type { Fields } from "../data/fields.ts";
import type { Revision } from "../revisions/revision.ts";
import type { TemplateChoice } from "../template/choice.ts";
import { copyDictionary } from "../template/keywords/files.ts";
import type { Renderer, Scope } from "../template/values/scope.ts";
import type { EntryDetails, Layout } from "./layout.ts";

export class TemplateLayout implements Layout {
  private readonly parts: Readonly<Record<"header" | "separator" | "footer", Renderer | undefined>>;
  private item: Renderer | undefined;
  private index = 0;
  private lastHeader = "";
  private footer = "";

  constructor(
    private readonly choice: TemplateChoice,
    private readonly keywords?: Fields,
  ) {
    this.parts = {
      header: choice.part("header"),
      separator: choice.part("separator"),
      footer: choice.part("footer"),
    };
    choice.templater.ui.write(choice.part("docheader")?.(choice.templater.scope()) ?? "");
  }

  /** A header is shown only when it differs from the one before. */
  heading(revision: Revision, details: EntryDetails): string {
    const separator = this.index > 0 ? (this.parts.separator?.(this.choice.templater.scope()) ?? "") : "";
    const header = this.parts.header?.(this.scopeOf(revision, details)) ?? "";
    if (header === this.lastHeader) return separator;
    this.lastHeader = header;
    return separator + header;
  }

  entry(revision: Revision, details: EntryDetails): string {
    const scope = this.scopeOf(revision, details);
    this.index++;
    this.item ??= this.choice.item;
    this.footer ||= this.parts.footer?.(scope) ?? "";
    return this.item(scope);
  }

  end(): string {
    return this.footer + (this.choice.part("docfooter")?.(this.choice.templater.scope()) ?? "");
  }

  private scopeOf(revision: Revision, { copies, graphWidth }: EntryDetails): Scope {
    const fields = {
      ...this.keywords,
      graphwidth: graphWidth,
      file_copies_switch: copies && copyDictionary(copies),
    };
    return this.choice.templater.scope({ fields }, revision, this.index);
  }
}
