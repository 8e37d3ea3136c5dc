// The items of `[web]` that more than one page reads.
import type { Config } from "@amalgam/config/config";

export const ARCHIVE_FORMATS = [
  { type: "zip", extension: ".zip", mediaType: "application/zip" },
  { type: "gz", extension: ".tar.gz", mediaType: "application/x-gzip" },
  { type: "bz2", extension: ".tar.bz2", mediaType: "application/x-bzip2" },
] as const;

export type ArchiveFormat = (typeof ARCHIVE_FORMATS)[number];

export function allowedArchives(settings: Config): ArchiveFormat[] {
  const allowed = settings.list("web", "allow-archive");
  return ARCHIVE_FORMATS.filter(
    ({ type }) => allowed.includes(type) || settings.boolean("web", `allow${type}`),
  );
}

export function contactOf(settings: Config): string {
  return (
    settings.string("web", "contact") ||
    settings.string("ui", "username") ||
    settings.surroundings.env.EMAIL ||
    ""
  );
}
