import { expect, test } from "vitest";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { type Program, Sandbox } from "../support/sandbox.ts";
import {
  configure,
  OPEN_TO_PUSHES,
  relayTo,
  runBeside,
  sshStandIn,
  startMock,
  startServer,
} from "./servers.ts";

const HGRC = "[extensions]\nlargefiles =\nrebase =\n[phases]\npublish = False\n";
/** Each side has a cache of its own, so that contents have to travel. */
const withCache = (name: string) => `export XDG_CACHE_HOME=$HOME/${name}\n`;
const SEED =
  "hg init served; cd served; seq 50000 > big; seq 9 > other; hg add --large big other; hg commit -m 0";

const WORK = `hg clone -q $URL work; cd work; seq 7 >> big; hg commit -m edit; hg remove other; hg commit -m gone
  (cd ../served; export XDG_CACHE_HOME=$HOME/server; seq 3 > new; hg add --large new; hg commit -m new)
  hg pull -q --rebase; hg outgoing --large -T '{node}\\n' | tail -n +3; hg push -q; hg status; cksum big new
  cd ../served; export XDG_CACHE_HOME=$HOME/server; hg update -q; hg verify -q --lfa --lfc; hg log -T '{node}\\n'; cksum big`;

function work(client: Program, server: Program, transport: "http" | "ssh") {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(withCache("server") + SEED, server);
  configure(sandbox, sshStandIn(sandbox, server).replace("ssh = ", "ssh = XDG_CACHE_HOME=$HOME/server "));
  const url =
    transport === "ssh" ? "ssh://host/served" : startServer(sandbox, server, `-R served ${OPEN_TO_PUSHES}`);
  return sandbox.run(`${withCache("client")}URL=${url}; ${WORK}`, client);
}

comparisonTest("a clone is edited, rebased and pushed back with Mercurial's hashes, whoever serves", () => {
  const expected = work("mercurial7", "mercurial7", "ssh");
  expect(expected).toContain("largefiles to upload (1 entities):\nbig\n");
  expect(work("amalgam", "mercurial7", "http")).toBe(expected);
  expect(work("amalgam", "mercurial", "ssh")).toBe(expected);
  expect(work("amalgam", "amalgam", "http")).toBe(expected);
  expect(work("mercurial7", "amalgam", "ssh")).toBe(expected);
  expect(work("mercurial", "amalgam", "http")).toBe(expected);
});

test("a download that is damaged or refused leaves the file missing, and a login is asked for once", async () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(withCache("server") + SEED);
  const url = startServer(sandbox, "amalgam", "-R served");
  let answer = relayTo(url, (body, query) =>
    query.includes("getlfile") ? body.fill("x", body.length - 1) : body,
  );
  const mock = await startMock((request, response) =>
    request.headers.authorization
      ? answer(request, response)
      : response.writeHead(401, { "WWW-Authenticate": 'Basic realm="r"' }).end(),
  );
  const inClone = (script: string) => runBeside(sandbox, `${withCache("client")}${script}`);
  const cloned = await inClone(
    `printf 'u\\np\\n' | hg clone -q --config ui.interactive=1 --config ui.nontty=1 ${mock.url} c; hg -R c status`,
  );
  expect(cloned.match(/authorization required/g)).toHaveLength(1);
  expect(cloned).toMatch(/big: data corruption .*\nother: data corruption .*\n! big\n! other\n$/);
  expect(await inClone("hg -R c update -qC")).toMatch(
    /^cannot fetch largefiles: http authorization required.*\nabort: some largefiles are missing/,
  );
  answer = relayTo(url);
  const login = `--config paths.default=${mock.url.replace("//", "//u:p@")}`;
  expect(await inClone(`hg -R c update -qC ${login}; cmp c/big served/big; hg -R c status`)).toBe("");
  expect(
    await inClone(
      `cd c; seq 3 > big; hg commit -m 1; hg push -q ${url}; hg debuglfput big --config paths.default=${url}`,
    ),
  ).toMatch(/^(abort: .*ssl required\n){2}/);
  expect(await inClone(`hg clone --config extensions.largefiles=! ${url} d`)).toContain(
    "uses the largefiles extension",
  );
});

transcriptTest(
  "contents are fetched ahead of need, and a push that lacks them stops",
  `export XDG_CACHE_HOME=$HOME/server; ${SEED}; seq 5 > big; hg commit -m 1; cd ..
  fresh() { export XDG_CACHE_HOME=$(mktemp -d -p $HOME); }
  fresh; hg clone -U served all --all-largefiles; fresh; hg clone -qUr0 served some; cd some; hg lfpull -r 0
  hg pull --lfrev 'pulled()' | tail -1; hg verify --lfa --lfc | tail -2; hg log -r 'pulled()' # refused
  fresh; hg clone -qU . ../none; hg init ../empty; hg -R ../none push -q ../empty 2>&1 | grep -c 'missing from store'
  hg push -q --lfrev 1 ../empty; ls ../empty/.hg/largefiles | grep -v dirstate; hg -R ../empty debugrequires | grep largefiles`,
  HGRC,
);
