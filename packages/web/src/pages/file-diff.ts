import {
  baseParameter,
  type Change,
  changeOf,
  diffData,
  fileChangeOf,
  patchDownload,
  requireInEither,
  shownDiffs,
} from "../history/diffs.ts";
import { fileData, versionIn } from "../history/file-versions.ts";
import { LONE_DIFF } from "../limits/limits.ts";
import { type Content, html } from "../markup/html.ts";
import { hashLink } from "../parts/changesets.ts";
import { type DiffLayout, DiffPainter, lineCounts } from "../parts/diff.ts";
import { changesetBar, fileHeading } from "../parts/file-heading.ts";
import { notice } from "../parts/layout.ts";
import type { Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

/** Points to the changeset that did change the file. */
function unchangedNotice(visit: RepositoryVisit, { changeset }: Change, command: string): Content {
  const { path, links, repo } = visit;
  const last = changeset.has(path) ? repo.changeset(versionIn(changeset, path).rev) : changeset;
  const pointer = html` <a href="${links.to(command, last.shortId, path)}">See its latest change</a>, in ${hashLink(visit, last)}.`;
  return notice([
    "This changeset has no change to this file.",
    last.id !== changeset.id && visit.isServed(last.rev) && pointer,
  ]);
}

/** The card with one file's diff. */
export function loneDiff(
  visit: RepositoryVisit,
  change: Change,
  layout: DiffLayout,
  context?: number,
): Content {
  const { path, links } = visit;
  const { base, changeset } = change;
  const { diffs, omitted } = shownDiffs(visit, change, [path], LONE_DIFF, context);
  const [diff] = diffs;
  const rawUrl = links.to("raw-diff", changeset.shortId, path, { base: baseParameter(change) });
  const missing = () =>
    omitted.length > 0
      ? notice(html`This diff is too large to show. <a href="${rawUrl}">The patch</a> has all of it.`)
      : unchangedNotice(visit, change, layout === "split" ? "comparison" : "diff");
  const source =
    diff?.origin &&
    html`<p class="note">Compared with <bdi>${diff.before?.path}</bdi>, which it was made from.</p>`;
  const otherBase =
    baseParameter(change) &&
    html`<p class="note">Compared with ${base.id === changeset.parent2.id && changeset.isMerge ? "the second parent," : "changeset"} ${hashLink(visit, base)}.</p>`;
  return html`<div class="card">${changesetBar(visit, changeset, diff && lineCounts(diff))}${otherBase}${source}
${diff ? new DiffPainter(visit, layout, true).paint(diff) : missing()}</div>`;
}

export function fileDiffViews(visit: RepositoryVisit): Views {
  const { path } = visit;
  const change = changeOf(visit);
  const { changeset } = change;
  return {
    html() {
      const shown = fileChangeOf(visit);
      return {
        title: `Diff of ${path}`,
        section: "files",
        body: [fileHeading(visit, changeset, "diff", shown.base), loneDiff(visit, shown, "unified")],
      };
    },
    json() {
      requireInEither(change, path);
      return { path, ...fileData(visit, changeset, path), diff: diffData(visit, change, [path]) };
    },
    raw() {
      requireInEither(change, path);
      return patchDownload(visit, change, [path], ["\n", "\n\n\n\n"]);
    },
  };
}
