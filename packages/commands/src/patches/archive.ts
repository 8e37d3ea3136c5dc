import { HgError } from "@amalgam/base/errors";
import { NULL_REV, shortId } from "@amalgam/base/node-id";
import { closeFile, openFile, writeFully } from "@amalgam/base/platform/descriptors";
import { realPath, removeIfExists, statIfExists, unlessMissing } from "@amalgam/base/platform/files";
import { basename, resolve } from "@amalgam/base/platform/paths";
import type { Ui } from "@amalgam/base/ui";
import {
  archiveMembers,
  defaultPrefix,
  isPackedKind,
  kindFromName,
  packArchive,
  unpackInto,
} from "@amalgam/repo/archive/archive";
import type { Member, Sink } from "@amalgam/repo/archive/member";
import { nestedMembers } from "@amalgam/repo/archive/nested";
import { nestedPaths } from "@amalgam/repo/history/nested-entries";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions, subrepositoryOptions } from "../definition/option-groups.ts";
import { matcherOutside, selectAcross } from "../nested/parts.ts";
import { outputName } from "./output-name.ts";

/** Each repository has a bar of its own. */
function* withProgress(ui: Ui, members: readonly Member[]): Iterable<Member> {
  for (const place of new Set(members.map(({ nestedIn }) => nestedIn))) {
    const own = members.filter(({ nestedIn }) => nestedIn === place);
    const topic = place ? `archiving (${place})` : "archiving";
    const progress = ui.progress(topic, {
      unit: "files",
      total: own.filter(({ isMetadata }) => !isMetadata).length,
    });
    try {
      progress.increment(0);
      for (const member of own) {
        if (!member.isMetadata) progress.increment(1, member.path);
        yield member;
      }
    } finally {
      progress.done();
    }
  }
}

/** Leaves no half-written archive behind. */
async function writeArchiveFile(path: string, pack: (sink: Sink) => Promise<void>): Promise<void> {
  const descriptor = openFile(path, "w");
  try {
    await pack((bytes) => writeFully(descriptor, bytes));
  } catch (error) {
    if (statIfExists(path)?.isFile()) removeIfExists(path);
    throw error;
  } finally {
    closeFile(descriptor);
  }
}

export default defineBuiltin({
  summary: "copy the files of a revision to a folder or an archive",
  usage: "[OPTION]... DEST",
  description: `Writes the files of a revision, by default the working copy's parent, without their history. The
suffix of DEST chooses the type unless --type does, and "-" stands for standard output:

  files  a folder (the default)
  tar    a tar archive
  tgz    tar, compressed with gzip
  tbz2   tar, compressed with bzip2
  txz    tar, compressed with the xz program
  zip    a zip archive
  uzip   zip, without compression

Inside an archive, everything is in a folder that is named after it unless --prefix says otherwise. DEST and the
prefix may hold the codes of "hg export --output". A file .hg_archival.txt that identifies the revision is added
unless ui.archivemeta is off.`,
  options: {
    noDecode: { type: "boolean", help: "write files as they are stored, without the checkout filters" },
    prefix: {
      short: "p",
      type: "string",
      valueName: "PREFIX",
      help: "the folder that holds the archive's files",
    },
    rev: { short: "r", type: "string", valueName: "REV", help: "the revision to copy" },
    type: { short: "t", type: "string", valueName: "TYPE", help: "the type of archive" },
    ...subrepositoryOptions,
    ...patternOptions,
  },
  arguments: { min: 1, max: 1 },
  async run({ repo, queries, ui, session, options, args }) {
    if (options.rev) queries.revealHashes([options.rev]);
    const tree = queries.singleTree(options.rev);
    if (tree.rev === NULL_REV) throw new HgError("input", "no working directory: please specify a revision");
    const name = outputName(queries, args[0], tree.rev);
    const path = resolve(ui.cwd, name);
    if (unlessMissing(() => realPath(path)) === repo.root) {
      throw new HgError("input", "repository root cannot be destination");
    }
    const kind = options.type || kindFromName(name) || "files";
    const decode = !options.noDecode;
    const folder = repo.services.standIns?.folder;
    const keepsStandIns = folder !== undefined && options.include.some((pattern) => pattern.includes(folder));
    const matcher = selectAcross(tree, { session, args: [], options });
    const nested = options.subrepos ? nestedMembers(tree, { matcher, decode, fetches: true }) : [];
    const selection = { matcher: matcherOutside(matcher, nestedPaths(tree)), decode, keepsStandIns, nested };
    if (kind === "files") {
      if (name === "-") throw new HgError("input", "cannot archive plain files to stdout");
      if (options.prefix) throw new HgError("abort", "cannot give prefix when archiving to files");
      unpackInto(tree, withProgress(ui, archiveMembers(repo, tree, selection)), path);
      return;
    }
    if (!isPackedKind(kind)) throw new HgError("abort", `unknown archive type '${kind}'`);
    const given = options.prefix && outputName(queries, options.prefix, tree.rev);
    const prefix =
      given || (name === "-" ? `${basename(repo.root)}-${shortId(tree.id)}` : defaultPrefix(name, kind));
    const members = withProgress(ui, archiveMembers(repo, tree, { ...selection, prefix }));
    const pack = (sink: Sink) =>
      packArchive(tree, members, kind, sink, name === "-" ? undefined : basename(path));
    await (name === "-" ? pack((bytes) => ui.write(bytes)) : writeArchiveFile(path, pack));
  },
});
