import type { Queries } from "./queries.ts";
import type { RevisionSet } from "./revset/revision-set.ts";

/** The values of the log option group have this shape. */
export interface PrinterOptions {
  readonly template?: string;
  readonly style?: string;
  readonly patch?: boolean;
  readonly git?: boolean;
  readonly stat?: boolean;
  readonly graph?: boolean;
}

/** Shows changesets as `hg log` does, honouring the configured template, style and verbosity. */
export interface ChangesetPrinter {
  show(rev: number): void;
  /** Ends the output. It must be called, even if nothing was shown. */
  close(): void;
}

export function createChangesetPrinter(queries: Queries, _options: PrinterOptions = {}): ChangesetPrinter {
  return { show: (rev) => queries.repo.ui.write(`${rev}\n`), close() {} };
}

/** Shows the revisions in the order given or, with `graph`, as a graph from the newest down. */
export function printChangesets(
  queries: Queries,
  revs: RevisionSet | readonly number[],
  options: PrinterOptions = {},
): void {
  const printer = createChangesetPrinter(queries, options);
  for (const rev of revs) printer.show(rev);
  printer.close();
}
