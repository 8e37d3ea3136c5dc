import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { crawl, SHOP, searchFor, visitor } from "./support.ts";

test("every link works, names stay text, and nothing of a secret changeset shows", async () => {
  const sandbox = new Sandbox();
  sandbox.run(`
    hg init r; cd r; evil='<i x="'"'"'&é'; mkdir "$evil"; echo "$evil" > "$evil/$evil #?%.js"; echo "$evil" > README.md
    hg branch -q "$evil"; hg commit -qAm "$evil $(printf '\\001')" -u "$evil <$evil@example.com>"
    hg tag -l "t$evil"; hg bookmark -i "b/$evil"
    echo more >> README.md; hg commit -m Second
    echo hush >> README.md; echo hush > hush; hg branch -q hush; hg commit -qAsm hush; hg bookmark hush-mark; hg tag -l hush-tag
    printf '[web]\\nallow-archive=gz\\ndescription=%s\\ncontact=%s\\nname=%s\\n' "$evil" "$evil" "$evil" > .hg/hgrc`);
  const secret = sandbox.run("hg -R r log -r 2 -T '{node|short}'");
  const server = visitor(sandbox, "-R r --prefix sub/way");
  const answers = await crawl(server, "sub/way/");
  expect(answers.size).toBeGreaterThan(60);
  for (const [path, { status, text, headers }] of answers) {
    expect(status, path).toBe(200);
    expect(headers["content-security-policy"], path).toContain("default-src 'none'");
    expect(text, path).not.toMatch(new RegExp(`hush|${secret}`));
    if (/html|xml/.test(headers["content-type"])) expect(text, path).not.toMatch(/<i x|\x01/);
    if (!path.includes("json-") && /\/(rev|diff|comparison|annotate|log|file)\//.test(path))
      expect(await server.text(`${path}${path.includes("?") ? "&" : "?"}style=json`)).not.toContain(secret);
  }
  const refused =
    `rev/2 rev/. rev/${secret} rev/hush rev/hush-mark rev/hush-tag rev/2:1 rev/1?base=2 rev/ffffffffffff
    rev/2147483647 archive/2.tar.gz raw-file/./hush log/tip/hush raw-file/tip/../r/hush raw-file/tip/.hg/hgrc
    log/tip/../data/README.md static/../.hg/hgrc archive/tip.tar.gz/..`.split(/\s+/);
  for (const path of refused) expect(await server.status(`sub/way/${path}`), path).toBe(404);
  const probes = [
    ".",
    "2",
    "hush",
    "secret()",
    "wdir()",
    "children(1)",
    "parents(. and desc(hush))",
    "p1(p1())",
    "p1(1~-1 and desc(hush))",
    "follow()",
  ];
  for (const probe of probes) {
    const { entries } = await server.json(`sub/way/${searchFor(probe)}`);
    expect(
      entries.filter(({ desc }) => desc === "hush" || desc === "Second"),
      probe,
    ).toHaveLength(probe === "." ? 1 : 0);
  }
  expect(readFileSync(join(sandbox.path, "errors.log"), "utf8")).toBe("");
});

test("pages show history, and a search cannot read the server's files or run for long", async () => {
  const sandbox = new Sandbox();
  sandbox.run(`${SHOP}; echo prices > ../list; seq 1 12000 > long; hg commit -qAm ${"a".repeat(60)}`);
  const server = visitor(sandbox, "-R shop");
  expect((await server.text("graph")).match(/<circle/g)).toHaveLength(6);
  const middle = await server.text("shortlog/3?revcount=2");
  expect([middle.match(/<circle/g).length, /Newer/.test(middle), /Older/.test(middle)]).toEqual([
    2,
    true,
    true,
  ]);
  expect(await server.text("file/tip/src/till.js")).toContain(
    '<span class="keyword">const</span> total = <span class="string">&quot;&lt;b&gt;&quot;</span>;',
  );
  expect(await server.text("log/tip/offers")).toContain("Copied from");
  expect(await server.text("rev/4?base=3")).toMatch(/>five/);
  expect(await server.text("rev/4")).not.toMatch(/>five/);
  expect(await server.text("help/commit")).toContain("--amend");

  const large = await server.text("rev/5");
  expect([large.includes("leaves out 1 file"), large.includes("11999")]).toEqual([true, false]);
  for (const path of ["diff/5/long", "raw-rev/5"]) expect(await server.text(path)).toContain("11999");

  const found = async (query) => (await server.json(searchFor(query))).entries.map(({ desc }) => desc);
  expect(await found("file('src/**.js') or removes(logo) and not merge()")).toEqual([
    "Add a price",
    "Open the shop\n\nWith a till.",
  ]);
  const list = join(sandbox.path, "list");
  for (const query of [
    `file("listfile:${list}")`,
    `file("list" ## "file:${list}")`,
    `nodefromfile("${list}")`,
  ])
    expect(await found(query)).toEqual([]);
  expect(await server.text(searchFor("outgoing()", "paper"))).toContain("outgoing() cannot be used here");
  expect(await server.status(searchFor("grep('(a+)+b')"))).toBe(503);
  expect(await found("merge() or present(nothing)")).toEqual(["Merge stable"]);

  const page = await server.open("log", { "accept-encoding": "gzip" });
  expect(gunzipSync(page.body).toString()).toContain("With a till.");
  const again = await server.open("json-tags");
  expect((await server.open("json-tags", { "if-none-match": again.headers.etag })).status).toBe(304);
  sandbox.run("hg -R shop tag 2.0");
  expect((await server.open("json-tags", { "if-none-match": again.headers.etag })).status).toBe(200);
});

test("raw files and archives expand keywords, and cannot run as pages", async () => {
  const sandbox = new Sandbox(
    '[extensions]\nkeyword =\n[keyword]\n** =\n[websub]\nbugs = s|bug (\\d+)|<a href="/bugs/\\1">\\1</a>|i\n',
  );
  sandbox.run(`hg init r; cd r; echo '$Author$' > page.html; echo 1 > 'é"; x'; hg commit -qAm 'Fix <Bug 7>'`);
  const server = visitor(
    sandbox,
    "-R r --config web.guessmime=1 --config web.allow-archive=gz,zip --config 'web.csp=img-src *'",
  );
  const { text, headers } = await server.open("raw-file/tip/page.html");
  expect(text).toBe("$Author: test $\n");
  expect(headers["content-type"]).toMatch(/^text\/plain/);
  expect(headers["content-security-policy"]).toMatch(/^img-src \*, .*sandbox/);
  expect((await server.open("raw-file/tip/%C3%A9%22;%20x")).headers["content-disposition"]).toBe(
    `inline; filename="__; x"; filename*=UTF-8''%C3%A9%22%3B%20x`,
  );
  expect(await server.text("rev/0")).toContain('Fix &lt;<a href="/bugs/7">7</a>&gt;');
  writeFileSync(join(sandbox.path, "r.tgz"), (await server.open("archive/0.tar.gz")).body);
  expect(sandbox.run("tar xzOf r.tgz r-0/page.html")).toBe("$Author: test $\n");
  expect((await server.open("archive/0.zip")).body.includes("r-0/page.html")).toBe(true);
  expect(await server.status("archive/0.tar.bz2")).toBe(403);
});

test("a site lists, shows and exchanges each of its repositories by its own settings", async () => {
  const sandbox = new Sandbox();
  sandbox.run(`
    mkdir -p all/team; for name in all/open all/team/tools all/quiet all/closed all/open/inner outside; do hg init $name; done
    printf '[web]\\nhidden = 1\\nallow-push = alice\\n' > all/quiet/.hg/hgrc
    printf '[web]\\ndeny_read = *\\nname = Classified\\n' > all/closed/.hg/hgrc
    printf '[web]\\ndescription = Hammers\\n' > all/team/tools/.hg/hgrc; ln -s .. all/team/loop
    printf '[paths]\\n/ = all/*\\n[web]\\ndescription = Ours\\nallow-push = *\\npush_ssl = 0\\nrefreshinterval = 0\\n' > site`);
  const server = visitor(sandbox, "--web-conf site");
  const listed = async (path, from = server) =>
    (await from.json(path)).entries.map(({ name, description }) => `${name} ${description}`);
  expect(await listed("?style=json")).toEqual(["open Ours", "team/tools Hammers"]);
  expect(await listed("?style=json&sort=description")).toEqual(["team/tools Hammers", "open Ours"]);
  expect(await listed("team?style=json")).toEqual(["tools Hammers"]);
  for (const [path, { status }] of await crawl(server)) expect(status, path).toBe(200);
  const statuses = ["quiet", "closed", "closed/raw-tags", "../outside", "team/../../outside", "nothing"].map(
    server.status,
  );
  expect(await Promise.all(statuses)).toEqual([200, 401, 401, 404, 404, 404]);
  expect(await server.text("closed")).not.toContain("Classified");

  sandbox.run(
    `hg clone -q ${server.url}team/tools mine; cd mine; echo 1 > f; hg commit -qAm Hammer; hg push -q`,
  );
  expect(await server.text("team/tools")).toContain("Hammer</a>");
  expect(sandbox.attempt(`hg -R mine push ${server.url}quiet`).status).not.toBe(0);
  sandbox.run("hg init all/new");
  expect(await server.text("?style=raw")).toBe("\n/new/\n/open/\n/team/tools/\n\n");

  const proxied = visitor(
    sandbox,
    "--web-conf site --config web.collapse=1 --config web.baseurl=https://localhost/hg/",
  );
  expect(await listed("?style=json", proxied)).toEqual(["new Ours", "open Ours", "team/ unknown"]);
  expect(await proxied.text("team/tools/atom-log")).toContain('href="https://localhost/hg/team/tools/rev/');
});
