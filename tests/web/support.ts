import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { startServer } from "../exchange/servers.ts";
import type { Program, Sandbox } from "../support/sandbox.ts";

/** Makes `shop`: revisions 0 to 4, with a copy, a tag, a bookmark, a named branch and its merge. */
export const SHOP = `
  hg init shop; cd shop; mkdir -p src/deep/deeper
  seq 1 20 > prices; echo 'const total = "<b>";' > src/till.js; echo 1 > src/deep/deeper/one; printf 'x\\0y' > logo
  hg commit -qAm 'Open the shop

With a till.' -d '1000 3600'
  sed -i 's/^5$/five/' prices; hg copy prices offers; hg commit -m 'Spell out a price' -d '2000 0'
  hg tag -d '3000 0' 1.0; hg bookmark -r 1 feature/words
  hg update -q 0; hg branch -q stable; echo 21 >> prices; hg remove logo; hg commit -m 'Add a price' -d '4000 0'
  hg update -q default; hg merge -q stable; hg commit -m 'Merge stable' -d '5000 0'
  printf '[web]\\nallow-archive = gz, zip, bz2\\n' > .hg/hgrc`;

/** Starts a server until the end of the test. Paths are sent as they are written, dots and all. */
export function visitor(sandbox: Sandbox, options: string, program: Program = "amalgam") {
  const url = startServer(sandbox, program, options);
  const open = (path: string, headers = {}) =>
    new Promise((resolve, reject) => {
      get({ host: "127.0.0.1", port: new URL(url).port, path: `/${path}`, headers }, (response) => {
        const { statusCode: status, headers } = response;
        buffer(response).then((body) => resolve({ status, headers, body, text: body.toString() }), reject);
      }).on("error", reject);
    });
  return {
    url,
    open,
    text: async (path: string) => (await open(path)).text,
    status: async (path: string) => (await open(path)).status,
    json: async (path: string) => JSON.parse((await open(path)).text),
  };
}

export function searchFor(query: string, style = "json") {
  return `${style}-log?rev=${encodeURIComponent(query)}`;
}
