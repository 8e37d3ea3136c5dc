import type { ServerResponse } from "node:http";
import { basename } from "@amalgam/base/platform/paths";
import { compressBzip2Stream } from "@amalgam/base/streams/bzip2";
import { regroup } from "@amalgam/base/streams/chunks";
import { sendChunks } from "@amalgam/exchange/wire/socket";
import { Spool } from "@amalgam/exchange/wire/spool";
import { matchAll, matchWhere } from "@amalgam/match/matcher";
import { isWithin } from "@amalgam/match/paths";
import { archiveMembers, packArchive } from "@amalgam/repo/archive/archive";
import type { Member } from "@amalgam/repo/archive/member";
import { nestedMembers } from "@amalgam/repo/archive/nested";
import { tarStream } from "@amalgam/repo/archive/tar";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { nestedPaths } from "@amalgam/repo/history/nested-entries";
import { ARCHIVE_FORMATS, type ArchiveFormat, allowedArchives } from "../hosting/settings.ts";
import { ExplainedRefusal, MissingFile } from "../request/refusals.ts";
import type { Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const NO_FILES = "file(s) not found";

/** None is ever held in memory whole, however slowly the client reads. */
async function sendArchive(
  response: ServerResponse,
  { type }: ArchiveFormat,
  changeset: Changeset,
  members: Member[],
) {
  const { pipeline }: typeof import("node:stream/promises") = require("node:stream/promises");
  const { createGzip }: typeof import("node:zlib") = require("node:zlib");
  if (type === "zip") {
    const fill = (spool: Spool) => packArchive(changeset, members, "zip", (bytes) => spool.write(bytes));
    return sendChunks(response, await Spool.capture(undefined, fill));
  }
  const tar = tarStream(members, Math.floor(changeset.date.time));
  if (type === "bz2") return sendChunks(response, compressBzip2Stream(tar));
  return pipeline(regroup(tar), createGzip(), response).catch((error) => {
    if (error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
  });
}

function formatOf(visit: RepositoryVisit): { format: ArchiveFormat; symbol: string } {
  const { symbol, address, settings } = visit;
  const named = ARCHIVE_FORMATS.find(({ extension }) => symbol.endsWith(extension));
  const format = named ?? ARCHIVE_FORMATS.find(({ type }) => type === address.query.type);
  const allowed = allowedArchives(settings);
  const offer =
    allowed.length > 0
      ? `This server makes archives whose names end in ${allowed.map(({ extension }) => extension).join(" or ")}.`
      : "This server makes no archives. Clone the repository to get its files.";
  if (!format) throw new ExplainedRefusal(404, "Unsupported archive type", offer);
  if (!allowed.includes(format))
    throw new ExplainedRefusal(403, `Archive type not allowed: ${format.type}`, offer);
  return { format, symbol: named ? symbol.slice(0, -named.extension.length) : symbol };
}

export function archiveViews(visit: RepositoryVisit): Views {
  const { format, symbol } = formatOf(visit);
  const changeset = visit.changeset(symbol);
  const { path } = visit.address;
  const takesNested = visit.settings.boolean("web", "archivesubrepos");
  const isNested = takesNested && nestedPaths(changeset).includes(path);
  if (path && !isNested && !changeset.has(path) && !changeset.manifest.hasDirectory(path))
    throw new MissingFile(changeset, path, NO_FILES);
  if (changeset.manifest.isEmpty)
    throw new ExplainedRefusal(404, NO_FILES, "This changeset has no files to put in an archive.");
  const version =
    symbol === "tip" || symbol === changeset.id ? changeset.shortId : symbol.replace(/[/\\]/g, "-");
  const prefix = `${basename(visit.name).replace(/\W+/g, "-")}-${version}`;
  const matcher = path ? matchWhere((file) => isWithin(file, path)) : matchAll();
  return {
    download() {
      const selection = { matcher, prefix, decode: true };
      const nested = takesNested ? nestedMembers(changeset, selection) : [];
      const members = archiveMembers(visit.repo, changeset, { ...selection, nested });
      return {
        type: format.mediaType,
        file: { name: prefix + format.extension, disposition: "attachment" },
        body: (response) => sendArchive(response, format, changeset, members),
      };
    },
  };
}
