import {
  defineExtension,
  HgError,
  type Host,
  type Repository,
  type WebRequest,
  type WebResponse,
} from "amalgam-hg";
import { storeLargeFiles } from "./format.ts";
import { lfsFileset, lfsFilesKeyword } from "./languages.ts";
import { blobsOf, isOid, LFS_FLAG } from "./pointer.ts";
import { BLOBS_VARIABLE, checkConfiguredUrl, transferOverHttp, URL_VARIABLE, upload } from "./remote.ts";

function isServing({ config }: Repository): boolean {
  return config.boolean("experimental", "lfs.serve");
}

function addCommands(host: Host): void {
  host.commands.add({
    name: "debuglfsupload",
    summary: "send the large files of some changesets to lfs.url",
    options: { rev: { short: "r", type: "list", valueName: "REV", help: "the changesets" } },
    arguments: { max: 0 },
    run: ({ repo, options }) => upload(repo, blobsOf(repo.revs(options.rev))),
  });
  host.commands.add({
    name: "debuglfsdownload",
    summary: "fetch large files for another command that is waiting for them",
    description: `${URL_VARIABLE} names the server, and ${BLOBS_VARIABLE} lists HASH:SIZE for each file.`,
    options: { insecure: { type: "boolean", help: "accept any certificate from the server" } },
    arguments: { max: 0 },
    run({ repo, ui: { env } }) {
      const blobs = (env[BLOBS_VARIABLE] ?? "")
        .split(" ")
        .map((item) => ({ oid: item.slice(0, 64), size: Number(item.slice(65)) }));
      const url = env[URL_VARIABLE];
      if (!url || !blobs.every(({ oid, size }) => isOid(oid) && size >= 0)) {
        throw new HgError("input", `${URL_VARIABLE} and ${BLOBS_VARIABLE} must say what to fetch`);
      }
      return transferOverHttp(repo, url, "download", blobs);
    },
  });
  const verifyOptions = host.commands.addOptions("verify", {
    lfs: { type: "boolean", default: true, help: "fetch and check large files" },
  });
  host.wrapCommand("verify", (next, call) => {
    if (verifyOptions(call).lfs) return next(call);
    const skipped = (call.config.integer("verify", "skipflags") ?? 0) | LFS_FLAG;
    return call.config.withOverrides({ "verify.skipflags": String(skipped) }, () => next(call));
  });
}

function addRoutes(host: Host): void {
  const served =
    (name: "answerBatch" | "answerObject") =>
    async (request: WebRequest): Promise<WebResponse> =>
      isServing(request.repo)
        ? (await import("./server.ts"))[name](request)
        : { status: 404, body: "Not Found\n" };
  host.routes.add({ path: ".git/info/lfs/objects/batch", handle: served("answerBatch") });
  host.routes.add({ path: ".hg/lfs/objects", handle: served("answerObject") });
}

export default defineExtension({
  name: "lfs",
  summary: "keep large files outside the history, and fetch them on demand",
  description: `The history holds a small pointer in place of each large file, and changesets keep their hashes. A push
sends the contents to a Git LFS server first, and they are fetched when something reads them.

The file .hglfs at the root says which files are large. The first pattern that matches decides:

    [track]
    **.py = none()
    **.zip = all()
    ** = size(">10MB")

A pattern is **SUFFIX or path:FOLDER. Patterns and tests combine with and, or, not and parentheses.

Settings in [lfs]:

    url        an http:, https: or file: store (by default the HTTP server that has the changesets)
    track      one such expression, for repositories that have no .hglfs
    threshold  the same as track = size(">SIZE")
    retry      how often to try a transfer again (5)
    usercache  where all of your repositories keep their copies (~/.cache/lfs)`,
  setup(host) {
    host.configItems.add(
      ...["url", "track", "threshold", "usercache"].map(
        (name) => ({ section: "lfs", name, type: "string" }) as const,
      ),
      { section: "lfs", name: "retry", type: "integer", default: 5 },
      { section: "experimental", name: "lfs.serve", type: "boolean", default: true },
      { section: "experimental", name: "lfs.disableusercache", type: "boolean", default: false },
    );
    host.requirements.add("lfs");
    host.filesets.add(lfsFileset);
    host.templates.addKeyword(lfsFilesKeyword);
    addCommands(host);
    addRoutes(host);
    host.hooks.repositoryOpened.tap("lfs", (repo) => {
      const hasLargeFiles = () => repo.storage.requirements.includes("lfs");
      checkConfiguredUrl(repo);
      storeLargeFiles(repo);
      repo.hooks.beforeSend.tap("lfs", (changesets, url) =>
        hasLargeFiles() ? upload(repo, blobsOf(changesets), url) : undefined,
      );
      repo.hooks.capabilities.tap("lfs", (names) => [
        ...names,
        "lfs",
        ...(hasLargeFiles() ? ["lfs-serve"] : []),
      ]);
    });
  },
});
