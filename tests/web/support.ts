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

/** Adds a README with a table of contents to `shop`. */
export const README = `
  mkdir docs; printf '# Guide\\n\\n## Second part\\n' > docs/guide.md
  echo '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>' > docs/dot.svg
  { echo '<!-- toc -->
[Content](#content) [Use](#use-hg--more) [Again](#use-hg--more-1) [Größe](#größe) [Self](README.md#Content)
[Anchor](#the-end) [Guide](docs/guide.md#second-part) [Gone](#gone) [Lost](lost.md) ![Dot](docs/dot.svg) <b>
[![](http://127.0.0.1:9/badge.png)](docs)

    ${"wide ".repeat(60)}
'
    for heading in Content 'Use \`hg\` & more!' 'Use hg & more!' Größe '<a name="the-end"></a>Last'; do
      echo "## $heading"; seq -f '- %g' 40
    done; } > README.md
  hg commit -qAm Explain`;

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

/** Follows every link and redirection, and gives each answer. */
export async function crawl({ open }, start = "") {
  const answers = new Map([[start, undefined]]);
  for (const path of answers.keys()) {
    let answer = await open(path);
    if (answer.status === 302) answer = await open(answer.headers.location.slice(1).replace(/#.*/, ""));
    answers.set(path, answer);
    if (!answer.headers["content-type"].startsWith("text/html")) continue;
    for (const [, target] of answer.text.matchAll(/ (?:href|src)="\/([^"#]*)/g)) {
      const next = target.replaceAll("&amp;", "&");
      if (!answers.has(next) && !next.includes("help/") && !next.includes(".bz2"))
        answers.set(next, undefined);
    }
  }
  return answers;
}

export function searchFor(query: string, style = "json") {
  return `${style}-log?rev=${encodeURIComponent(query)}`;
}
