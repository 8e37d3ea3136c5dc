import { DictionaryField, ListField } from "@amalgam/query/fields";
import { createFormatter } from "@amalgam/query/formatter";
import type { Replacement } from "../api/rewrite.ts";
import type { RepositorySession } from "../session.ts";

export function printReplacements(
  session: RepositorySession,
  replacements: readonly Replacement[],
  template: string,
): void {
  const entries = replacements.flatMap(({ old, successors }) => {
    const ids = successors.map(({ id }) => id);
    return old.map(({ id }) => [id, new ListField("node", ids)] as const);
  });
  const formatter = createFormatter(session, "nodechanges", template);
  formatter.item({ nodechanges: new DictionaryField(new Map(entries), "oldnode", "newnodes") });
  formatter.end();
}
