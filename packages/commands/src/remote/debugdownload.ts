import { resolve } from "@amalgam/base/platform/paths";
import { readFileChunks } from "@amalgam/base/streams/chunks";
import { localPath } from "@amalgam/config/url";
import { download } from "@amalgam/exchange/http/download";
import { writeStreamFile } from "@amalgam/repo/bundle/write";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "fetch a URL with your logins, proxy and certificates",
  usage: "URL",
  options: { output: { short: "o", type: "string", valueName: "FILE", help: "write to this file" } },
  arguments: { min: 1, max: 1 },
  repository: "optional",
  async run({ ui, session, options, args: [url] }) {
    const chunks = /^https?:/.test(url)
      ? await download(session, url)
      : readFileChunks(resolve(ui.cwd, localPath(url)));
    if (options.output) writeStreamFile(resolve(ui.cwd, options.output), chunks);
    else for (const chunk of chunks) ui.write(chunk);
  },
});
