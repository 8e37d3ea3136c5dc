import { formatByteCount } from "@amalgam/base/byte-count";
import { sortedText } from "@amalgam/base/bytes";
import { splitOnce } from "@amalgam/base/strings";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { ancestorMarks } from "@amalgam/store/revlog/graph";
import { changesTo, sizeIn, versionIn } from "../history/file-versions.ts";
import { MOST_LISTED_FILES } from "../limits/limits.ts";
import { dateData } from "../markup/formats.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import { age, archiveChoices, counted, titleLink } from "../parts/changesets.ts";
import { changesetBar, pathTrail } from "../parts/file-heading.ts";
import { choices, heading, notice } from "../parts/layout.ts";
import { readme } from "../parts/readme.ts";
import { MissingFile } from "../request/refusals.ts";
import type { Page, Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

/** Sizes and latest changes take a look into each file's log. */
const MOST_DETAILED_FILES = 500;
const PERMISSIONS = { "": "-rw-r--r--", x: "-rwxr-xr-x", l: "lrwxrwxrwx" };

interface Folder {
  /** Empty, or with a final slash. */
  readonly prefix: string;
  readonly files: readonly string[];
  /** Each with the folders below it that hold nothing but the next, which a link can skip. */
  readonly folders: readonly { readonly name: string; readonly passage: string }[];
}

export function readFolder(changeset: Changeset, path: string): Folder {
  const prefix = path && `${path}/`;
  const files: string[] = [];
  const shared = new Map<string, string>();
  changeset.manifest.under(path).forEach((file) => {
    if (!changeset.repo.store.hasHistoryOf(file)) return;
    const [name, rest] = splitOnce(file.slice(prefix.length), "/");
    if (rest === undefined) {
      files.push(name);
      return;
    }
    let common = shared.get(name) ?? rest.slice(0, rest.lastIndexOf("/") + 1);
    while (!rest.startsWith(common)) common = common.replace(/[^/]*\/$/, "");
    shared.set(name, common);
  });
  const folders = sortedText(shared.keys()).map((name) => ({
    name,
    passage: shared.get(name)?.slice(0, -1) ?? "",
  }));
  return { prefix, files, folders };
}

function fileDetails(
  visit: RepositoryVisit,
  changeset: Changeset,
  isAncestor: Uint8Array,
  path: string,
): Html {
  const filelog = visit.repo.store.filelog(path);
  const fileRev = filelog.rev(changeset.fileId(path) ?? "");
  const linkRev = filelog.linkRev(fileRev);
  // A change that was made twice is linked to the first changeset, which may be on another branch.
  const rev = isAncestor[linkRev] ? linkRev : versionIn(changeset, path).rev;
  const latest = visit.isServed(rev) ? visit.repo.changeset(rev) : undefined;
  return html`<td class="wide clipped">${latest && titleLink(visit, latest)}</td><td class="wide end">${latest && age(latest.date)}</td><td class="end">${formatByteCount(filelog.size(fileRev))}</td>`;
}

function folderTable(
  visit: RepositoryVisit,
  changeset: Changeset,
  { prefix, files, folders }: Folder,
): Content {
  const isAncestor = ancestorMarks(visit.repo.changelog, [changeset.rev]);
  const row = (kind: string, name: string, details?: Html) =>
    html`<tr><th scope="row" class="${kind}"><a href="${visit.links.to("file", visit.symbol, prefix + name)}"><bdi>${name}</bdi></a></th>${details ?? html`<td class="wide"></td><td class="wide"></td><td></td>`}</tr>`;
  const rows = [
    folders
      .slice(0, MOST_LISTED_FILES)
      .map(({ name, passage }) => row("folder", passage ? `${name}/${passage}` : name)),
    files
      .slice(0, MOST_LISTED_FILES)
      .map((name, index) =>
        row(
          "document",
          name,
          index < MOST_DETAILED_FILES ? fileDetails(visit, changeset, isAncestor, prefix + name) : undefined,
        ),
      ),
  ];
  const unlisted =
    Math.max(0, files.length - MOST_LISTED_FILES) + Math.max(0, folders.length - MOST_LISTED_FILES);
  if (files.length + folders.length === 0) return notice("There are no files here.");
  return [
    html`<table class="rows tree">${rows}</table>`,
    unlisted > 0 && notice(`And ${counted(unlisted, "more name")}.`),
  ];
}

function folderPage(visit: RepositoryVisit, changeset: Changeset, path: string): Page {
  const { symbol, links } = visit;
  const revset = `${changesTo(path)} and ::${changeset.shortId}`;
  const history = path ? links.to("log", undefined, "", { rev: revset }) : links.to("shortlog", symbol);
  const body = html`${heading(pathTrail(visit, changeset, symbol, path), choices("This folder", [{ title: "History", url: history }]), archiveChoices(visit, changeset, symbol, path))}
<div class="card">${changesetBar(visit, changeset)}${folderTable(visit, changeset, readFolder(changeset, path))}</div>
${readme(visit, changeset, path)}`;
  return { title: path || "Files", section: "files", body };
}

function folderData(changeset: Changeset, { prefix, files, folders }: Folder) {
  return {
    node: changeset.id,
    abspath: `/${prefix}`,
    directories: folders.map(({ name, passage }) => ({
      abspath: `/${prefix}${name}`,
      basename: name,
      emptydirs: passage,
    })),
    files: files.map((name) => ({
      abspath: prefix + name,
      basename: name,
      date: dateData(changeset.date),
      size: sizeIn(changeset, prefix + name),
      flags: changeset.flag(prefix + name),
    })),
    bookmarks: changeset.bookmarks,
    tags: changeset.tags,
  };
}

function rawFolder(changeset: Changeset, { prefix, files, folders }: Folder): string {
  const lines = [
    ...folders.map(({ name }) => `drwxr-xr-x ${name}\n`),
    ...files.map(
      (name) => `${PERMISSIONS[changeset.flag(prefix + name)]} ${sizeIn(changeset, prefix + name)} ${name}\n`,
    ),
  ];
  return `\n${lines.join("")}\n\n`;
}

export function folderViews(visit: RepositoryVisit): Views {
  const changeset = visit.changeset();
  const path = visit.address.path.replace(/\/+$/, "");
  if (path !== "" && !changeset.manifest.hasDirectory(path)) throw new MissingFile(changeset, path);
  return {
    html: () => folderPage(visit, changeset, path),
    json: () => folderData(changeset, readFolder(changeset, path)),
    raw: () => rawFolder(changeset, readFolder(changeset, path)),
  };
}
