import { isBinary } from "@amalgam/base/bytes";
import { basename } from "@amalgam/base/platform/paths";
import type { Download } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

/** What a browser shows without running anything. Under our policy, that includes SVG. */
const PASSIVE_TYPES = /^(image|audio|video|font)\/|^application\/(json|pdf|zip|gzip|octet-stream)$/;

export function mediaTypeOf(path: string, contents: Buffer): string {
  const { lookup }: typeof import("mrmime") = require("mrmime");
  const known: unknown = basename(path).includes(".") && lookup(path);
  if (typeof known === "string") return known;
  return isBinary(contents) ? "application/octet-stream" : "text/plain";
}

/** Even with `web.guessmime`, pages, scripts and style sheets are sent as plain text. */
function guessedType({ settings }: RepositoryVisit, path: string, contents: Buffer): string {
  const type = mediaTypeOf(path, contents);
  // TypeScript shares its extension with a video format.
  const isMisnamed = type.startsWith("video/") && !isBinary(contents);
  if (PASSIVE_TYPES.test(type) && !isMisnamed) return type;
  if (isBinary(contents)) return "application/octet-stream";
  return `text/plain; charset="${settings.string("web", "encoding", "UTF-8").replace(/[^\w.:-]/g, "")}"`;
}

export function rawFile(visit: RepositoryVisit, path: string, contents: Buffer): Download {
  const type = visit.settings.boolean("web", "guessmime")
    ? guessedType(visit, path, contents)
    : "application/binary";
  return { type, file: { name: basename(path), disposition: "inline" }, body: contents };
}
