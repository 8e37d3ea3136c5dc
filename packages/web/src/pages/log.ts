import type { Changeset } from "@amalgam/repo/history/changeset";
import { servedCount, type Window, windowAt } from "../history/window.ts";
import { changesetData, rawChangesets, rawList } from "../markup/formats.ts";
import { html } from "../markup/html.ts";
import { counted } from "../parts/changesets.ts";
import { changesetEntry } from "../parts/feeds.ts";
import { choices, heading } from "../parts/layout.ts";
import { logList, messageAndFiles, pager } from "../parts/log-list.ts";
import type { Page, Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

export type LogForm = "short" | "full";

const COMMANDS = { short: "shortlog", full: "log" };

export function logPage(visit: RepositoryVisit, window: Window, form: LogForm): Page {
  const { links, address } = visit;
  const forms = choices("Amount of detail", [
    { title: "Compact", url: links.to(COMMANDS.short, address.revision), isCurrent: form === "short" },
    { title: "Detailed", url: links.to(COMMANDS.full, address.revision), isCurrent: form === "full" },
  ]);
  const details = form === "full" ? (changeset: Changeset) => messageAndFiles(visit, changeset) : undefined;
  const body = [
    heading(html`Changes <small>${counted(servedCount(visit), "changeset")}</small>`, forms),
    logList(visit, window.changesets, { graph: true, details }),
    pager(window, ({ shortId }) =>
      links.to(COMMANDS[form], shortId, "", { revcount: address.query.revcount }),
    ),
  ];
  return { title: "Changes", section: "changes", body };
}

export function logViews(visit: RepositoryVisit, form: LogForm): Views {
  const top = visit.changeset();
  const window = windowAt(visit, top, visit.count(form === "short" ? "maxshortchanges" : "maxchanges"));
  const { changesets } = window;
  return {
    html: () => logPage(visit, window, form),
    json: () => ({
      node: top.id,
      changeset_count: servedCount(visit),
      changesets: changesets.map((changeset) => changesetData(changeset)),
    }),
    raw: () => rawList(["HG changelog", `Node ID ${top.id}`], rawChangesets(visit.repo, changesets)),
    feed: () => ({
      title: "changes",
      link: visit.links.base,
      entries: changesets.map((changeset) => changesetEntry(visit, changeset)),
    }),
  };
}
