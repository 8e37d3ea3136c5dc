import { NULL_ID } from "@amalgam/base/node-id";
import { DictionaryField, type Field, type Fields, ListField, RowsField } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import { GraphDrawing } from "@amalgam/query/graph/drawing";
import { configuredLineStyles, type LineStyles } from "@amalgam/query/graph/walk";
import type { Changeset } from "../interfaces/changeset.ts";
import type { DeepRow, GraphNode } from "../interfaces/repository.ts";
import type { Replacement } from "../interfaces/rewrite.ts";
import type { RepositoryContext } from "./context.ts";

export function printGraph({ repo }: RepositoryContext, nodes: readonly GraphNode[]): void {
  const styles = configuredLineStyles(repo);
  const drawing = new GraphDrawing();
  // The drawing knows nodes by numbers that fall from the top down. Those outside the graph get the lowest.
  const numbers = new Map(nodes.map(({ id }, index) => [id, nodes.length - index]));
  for (const [index, { parents, ancestors = [], symbol, text }] of nodes.entries()) {
    const linksTo = (ids: readonly string[], style: LineStyles["parent"]) =>
      ids.map((id) => ({ rev: numbers.get(id) ?? 0, style: numbers.has(id) ? style : styles.missing }));
    const links = [...linksTo(parents, styles.parent), ...linksTo(ancestors, styles.grandparent)];
    repo.ui.write(drawing.draw(nodes.length - index, links, symbol, () => text));
  }
}

/** What `hg log -Tjson` shows. */
function changesetFields(changeset: Changeset): Fields {
  const { bookmarks, branch, date, message, id, parents, phase, rev, tags, user } = changeset;
  const parentIds = parents.length > 0 ? parents.map((parent) => parent.id) : [NULL_ID];
  return { bookmarks, branch, date, desc: message, node: id, parents: parentIds, phase, rev, tags, user };
}

function fieldOf(value: DeepRow["fields"][string], template: string): Field | undefined {
  if (typeof value !== "object") return value;
  if ("dates" in value) return new ListField(value.itemName, value.dates);
  if ("itemName" in value) return new ListField(value.itemName, value.items, value.separator);
  if ("rows" in value)
    return new RowsField(
      value.rows.map(({ fields, changeset }) => ({
        rev: changeset?.rev,
        fields: fieldsOf(fields, template),
      })),
    );
  if (!("changesets" in value)) return value;
  const isData = template === "json" || template === "cbor";
  return new RowsField(
    value.changesets.map((each) => ({ rev: each.rev, fields: isData ? changesetFields(each) : {} })),
  );
}

export function fieldsOf(values: DeepRow["fields"], template = ""): Fields {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, fieldOf(value, template)]));
}

export function printRows(context: RepositoryContext, rows: readonly DeepRow[], template: string): void {
  const formatter = createFormatter(context, "rows", template);
  for (const { fields, changeset } of rows)
    formatter.item(fieldsOf(fields, template), { rev: changeset?.rev });
  formatter.end();
}

export function printReplacements(
  context: RepositoryContext,
  replacements: readonly Replacement[],
  template: string,
): void {
  const entries = replacements.flatMap(({ old, successors }) => {
    const ids = successors.map(({ id }) => id);
    return old.map(({ id }) => [id, new ListField("node", ids)] as const);
  });
  const formatter = createFormatter(context, "nodechanges", template);
  formatter.item({ nodechanges: new DictionaryField(new Map(entries), "oldnode", "newnodes") });
  formatter.end();
}

export function chooseChangeset(
  { repo: { ui } }: RepositoryContext,
  heading: string,
  candidates: readonly Changeset[],
): Changeset | undefined {
  if (!ui.interactive) return undefined;
  const summaryOf = ({ message }: Changeset) => ui.encoding.toLocal(message.split(/[\r\n]/, 1)[0]);
  const lines = candidates.map((each, index) => `${index + 1}: [${each.shortId}] ${summaryOf(each)}`);
  const question = [
    heading,
    ...lines,
    "q: quit the prompt",
    "enter the index of the revision you want to select:",
  ];
  const answer = ui.prompt(question.join("\n"), "q");
  const chosen = /^\d+$/.test(answer) ? candidates[Number(answer) - 1] : undefined;
  if (!chosen && answer !== "q") ui.warn(`invalid value '${answer}' entered for index\n`);
  return chosen;
}
