import { formatAge } from "@amalgam/base/dates";
import { firstLine } from "@amalgam/base/strings";
import { personOf } from "@amalgam/query/template/text/people";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import { type GraphRow, layOutGraph } from "../history/lanes.ts";
import { servedCount, windowAt } from "../history/window.ts";
import { changesetData, field, nameFields, rawList } from "../markup/formats.ts";
import type { Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { logPage } from "./log.ts";

function rowData({ changeset, column, color, edges }: GraphRow, row: number) {
  return {
    ...changesetData(changeset),
    col: column,
    row,
    color,
    edges: edges.map((edge) => ({
      bcolor: "",
      col: edge.from,
      color: edge.color,
      nextcol: edge.to,
      width: -1,
    })),
  };
}

function rawRow(repo: NamedHistory, { changeset, column, color, edges }: GraphRow, row: number): string {
  return [
    field("changeset", changeset.shortId),
    field("user", personOf(changeset.user)),
    field("date", formatAge(changeset.date)),
    field("summary", firstLine(changeset.message)),
    `${nameFields(repo, changeset)}\n`,
    field("node", `(${column}, ${row}) (color ${color})`),
    ...edges.map((edge) =>
      field("edge", `(${edge.from}, ${row}) -> (${edge.to}, ${row + 1}) (color ${edge.color})`),
    ),
  ].join("");
}

export function graphViews(visit: RepositoryVisit): Views {
  const top = visit.changeset();
  const window = windowAt(visit, top, visit.count("maxshortchanges"));
  const { changesets } = window;
  return {
    html: () => logPage(visit, window, "short"),
    json: () => ({
      node: top.id,
      changeset_count: servedCount(visit),
      changesets: layOutGraph(changesets).map(rowData),
    }),
    raw: () =>
      rawList(
        ["HG graph", `Node ID ${top.id}`, `Rows shown ${changesets.length}`],
        layOutGraph(changesets).map((row, index) => rawRow(visit.repo, row, index)),
      ),
  };
}
