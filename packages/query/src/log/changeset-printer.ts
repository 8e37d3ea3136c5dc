import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { LARGE_FILE } from "@amalgam/base/size-limits";
import type { Fields } from "../data/fields.ts";
import { GraphDrawing } from "../graph/drawing.ts";
import { LongEntry } from "../graph/long-entry.ts";
import { graphSymbolChooser, ownGraphSymbol } from "../graph/symbols.ts";
import { configuredLineStyles, LinkFinder } from "../graph/walk.ts";
import type { Queries } from "../queries.ts";
import { Revision } from "../revisions/revision.ts";
import { ListedSet, listed, RevisionSet } from "../sets/revision-set.ts";
import { topologicalOrder } from "../sets/topological-order.ts";
import { choosesFields, chooseTemplate, literalChoice, styleChoice } from "../template/choice.ts";
import { unquote } from "../template/templater.ts";
import { DataLayout } from "./data-layout.ts";
import type { EntryDetails, Layout } from "./layout.ts";
import { Patches, type PatchOptions } from "./patches.ts";
import { StandardLayout } from "./standard-layout.ts";
import { TemplateLayout } from "./template-layout.ts";

/** The values of the log option group have this shape. */
export interface PrinterOptions extends PatchOptions {
  readonly template?: string;
  readonly style?: string;
  /** Further keywords for the template or style. */
  readonly keywords?: Fields;
  readonly graph?: boolean;
  readonly copies?: boolean;
  /** For changesets on their way in or out. The graph then has no lines that lead out of the list. */
  readonly exchanged?: "incoming" | "outgoing";
}

/** Shows changesets as `hg log` does, honouring the configured template, style and verbosity. */
export interface ChangesetPrinter {
  show(rev: number): void;
  /** Ends the output. It must be called, even if nothing was shown. */
  close(): void;
}

function chooseLayout(
  queries: Queries,
  { template, style, keywords }: PrinterOptions,
  patches: Patches,
): Layout {
  const { ui, config } = queries.repo;
  const context = { ui, config, queries };
  if (template) {
    if (template === "json" || template === "cbor" || choosesFields(template)) {
      return new DataLayout(queries, template, patches);
    }
    const choice = chooseTemplate(context, "changeset", template);
    if (typeof choice === "string") throw new HgError("abort", `"${choice}" not in template map`);
    return new TemplateLayout(choice, keywords);
  }
  const configured = style ? undefined : config.string("command-templates", "log");
  if (configured) return new TemplateLayout(literalChoice(context, unquote(configured)), keywords);
  const styleName = style || expandPath(config.string("ui", "style") ?? "", ui.env);
  return styleName
    ? new TemplateLayout(styleChoice(context, "changeset", styleName), keywords)
    : new StandardLayout(ui);
}

function symbolChooser(queries: Queries, { exchanged }: PrinterOptions): (revision: Revision) => string {
  const { repo } = queries;
  const template = repo.config.string("command-templates", "graphnode");
  if (!template) return exchanged === "incoming" ? ownGraphSymbol : graphSymbolChooser(repo);
  const { templater, item } = literalChoice({ ui: repo.ui, config: repo.config, queries }, unquote(template));
  return (revision) => item(templater.scope(undefined, revision));
}

class Printer implements ChangesetPrinter {
  private readonly layout: Layout;
  /** Absent if there are none to show, or the layout shows them itself. */
  private readonly patches: Patches | undefined;

  constructor(
    private readonly queries: Queries,
    private readonly options: PrinterOptions,
  ) {
    const patches = new Patches(queries.repo, options);
    this.layout = chooseLayout(queries, options, patches);
    const isWanted = patches.showsDiff || patches.showsStat;
    this.patches = isWanted && !(this.layout instanceof DataLayout) ? patches : undefined;
    if (this.layout instanceof StandardLayout && queries.repo.ui.quiet) this.patches = undefined;
  }

  show(rev: number): void {
    const revision = new Revision(this.queries.repo, rev);
    this.queries.repo.ui.write(this.entry(revision, 0));
    this.patches?.print(revision, 0);
  }

  /** `revs` must have children before their parents. */
  showGraph(revs: RevisionSet): void {
    const { repo } = this.queries;
    const { ui } = repo;
    const links = new LinkFinder(repo, revs, configuredLineStyles(repo));
    const drawing = new GraphDrawing(
      !ui.plain("graph") && repo.config.boolean("experimental", "graphshorten"),
    );
    const symbolOf = symbolChooser(this.queries, this.options);
    for (const rev of revs) {
      const revision = new Revision(repo, rev);
      let long: LongEntry | undefined;
      const describe = (width: number) => {
        const entry = this.entry(revision, width);
        if (!this.patches) return entry;
        const patch = ui.capture(() => this.patches?.print(revision, width));
        if (patch.length >= LARGE_FILE) long = new LongEntry(patch);
        return entry + (long?.abridged ?? toText(patch));
      };
      const parents = this.options.exchanged ? links.directLinksOf(rev) : links.linksOf(rev);
      const drawn = drawing.draw(rev, parents, symbolOf(revision), describe);
      if (long) for (const piece of long.restore(drawn)) ui.write(piece);
      else ui.write(drawn);
    }
  }

  close(): void {
    this.queries.repo.ui.write(this.layout.end?.() ?? "");
  }

  /** Writes an entry's heading, if it has one, and gives the rest of it. */
  private entry(revision: Revision, graphWidth: number): string {
    const details: EntryDetails = { graphWidth, copies: this.options.copies ? revision.copies : undefined };
    const heading = this.layout.heading?.(revision, details);
    if (heading) this.queries.repo.ui.write(heading);
    return this.layout.entry(revision, details);
  }
}

/** The order of a graph: from the newest down, unless the set or `experimental.log.topo` says otherwise. */
export function inGraphOrder({ repo }: Queries, revs: RevisionSet): RevisionSet {
  if (revs.direction === "topological") return revs;
  if (!repo.config.boolean("experimental", "log.topo")) return revs.sorted("descending");
  return new ListedSet(topologicalOrder(repo, revs.settled(), []), "topological");
}

/** Shows the revisions in the order given or, with `graph`, as a graph. */
export function printChangesets(
  queries: Queries,
  revs: Iterable<number>,
  options: PrinterOptions = {},
): void {
  const printer = new Printer(queries, options);
  if (options.graph)
    printer.showGraph(inGraphOrder(queries, revs instanceof RevisionSet ? revs : listed(revs)).settled());
  else for (const rev of revs) printer.show(rev);
  printer.close();
}
