// What a visitor does with the pages, in Chromium. The main paths run in Firefox too.
import { expect } from "vitest";
import { sharedBrowser } from "../support/browsers.ts";
import { Sandbox } from "../support/sandbox.ts";
import { crawl, README, SHOP, visitor } from "./support.ts";

const [chromium, firefox] = [sharedBrowser("chromium"), sharedBrowser("firefox")];
const PHONE = { viewport: { width: 390, height: 740 } };

/** Serves the repository that the script leaves as `shop`. */
async function visit(browser, script, options = undefined) {
  const sandbox = new Sandbox();
  sandbox.run(script);
  const server = visitor(sandbox, "-R shop");
  const page = await browser.newPage(options);
  const link = (name) => page.getByRole("link", { name, exact: true });
  const leaving = async (action) => {
    const before = page.url();
    await action();
    await page.waitForURL((url) => url.href !== before);
  };
  return {
    sandbox,
    server,
    page,
    link,
    leaving,
    go: (path) => page.goto(server.url + path),
    follow: (name) => leaving(() => link(name).first().click()),
    text: () => page.locator("main").innerText(),
    titles: () => page.locator(".log .title").allInnerTexts(),
    /** The text of what the URL's fragment names, once it is on the screen. */
    async target() {
      const target = page.locator(":target");
      const isShown = (element) => {
        const { top } = element.getBoundingClientRect();
        return top >= 0 && top < innerHeight;
      };
      await expect.poll(() => target.evaluate(isShown), { timeout: 30_000 }).toBe(true);
      return (await target.innerText()).replace(/\s+/g, " ").trim();
    },
  };
}

for (const browser of [chromium, firefox]) {
  browser.test(`${browser.name}: a search forgives spaces and says what is wrong with a revset`, async () => {
    const { sandbox, page, go, leaving, text, titles } = await visit(browser, `${SHOP}; hg tag -lr 1 v-1`);
    const search = async (query) => {
      await page.getByRole("searchbox").fill(query);
      await leaving(() => page.keyboard.press("Enter"));
      return text();
    };
    await go("");
    await search(` ${sandbox.run("hg -R shop log -r 3 -T '{node|short}'")} `);
    expect(await titles()).toEqual(["Add a price"]);
    expect(await search("author(test")).toContain("a closing bracket is missing");
    if (browser === firefox) return;
    expect(await search("desc('größe') tip")).toContain("cannot be read from the marked place on");
    expect(await page.locator("mark").innerText()).toBe("tip");
    expect(await search("0::2 and")).toContain("something is missing at its end");
    expect(await search("desc('shop)")).toContain("a quotation is not closed");
    expect(await search("autor(test)")).toMatch(/there is no function autor\(\) \(did you mean .*author/);
    expect(await search("stabel::tip")).toContain("unknown revision 'stabel'");
    expect(await search("no such well-known words")).toMatch(/keyword\s+Nothing was found/);
    await search("::v-1");
    expect(await titles()).toEqual(["Spell out a price", "Open the shop"]);
  });

  browser.test(`${browser.name}: annotate fits a phone, and its links land on the line`, async () => {
    const { page, go, leaving, target } = await visit(
      browser,
      `hg init shop; cd shop; seq -f 'line %g' 300 > old; hg commit -qAm Start
      hg move old list; sed -i '1,40d; s/^line 290$/the line that somebody changed/' list; hg commit -m Change
      sed -i '1~3s/$/ again/; s/changed again/changed/' list; seq 33 | cat - list > new; mv new list; hg commit -m Grow`,
      PHONE,
    );
    const goToLine = async () => {
      await go("annotate/tip/list");
      for (let tabs = 0; await page.evaluate("document.activeElement.name !== 'line'"); tabs++) {
        expect(tabs).toBeLessThan(25);
        await page.keyboard.press("Tab");
      }
      await page.keyboard.type("283");
      await leaving(() => page.keyboard.press("Enter"));
      expect(await target()).toBe("283 the line that somebody changed");
    };
    await goToLine();
    const { width, height } = await page.locator("#l283 .line").boundingBox();
    expect([width > 300, height < 25]).toEqual([true, true]);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(390);

    await page.keyboard.press("Shift+Tab");
    await leaving(() => page.keyboard.press("Enter"));
    expect([await target(), page.url()]).toEqual(["290 line 290", expect.stringMatching(/\/old#l290$/)]);
    await go("annotate/tip/list");
    await leaving(() => page.locator(".run:has(#l283) .title").click());
    expect(await target()).toBe("the line that somebody changed");
  });

  browser.test(`${browser.name}: a README's links lead to its headings and files, or are text`, async () => {
    const { page, go, follow, link, target } = await visit(browser, `${SHOP}\n${README}`);
    await go("summary");
    const places = {
      Content: "Content",
      Use: "Use hg & more!",
      Again: "Use hg & more!",
      Größe: "Größe",
      Self: "Content",
    };
    for (const [name, heading] of Object.entries(places)) {
      await follow(name);
      expect(await target()).toBe(heading);
    }
    await follow("Anchor");
    expect(await page.locator("h2:has(:target)").innerText()).toBe("Last");
    const prose = await page.locator(".prose").innerText();
    expect(prose).toMatch(/^Content .* Gone Lost .*<b>/s);
    expect(prose).not.toContain("toc");
    expect([await link("Gone").count(), await link("Lost").count()]).toEqual([0, 0]);
    expect(await page.getByAltText("Dot").evaluate((image) => image.naturalWidth)).toBe(9);
    await follow("Guide");
    expect(await target()).toBe("3 ## Second part");
  });

  browser.test(`${browser.name}: a tag is downloaded under its name`, async () => {
    const { page, go, follow, link } = await visit(browser, SHOP);
    const download = async (name) => {
      const [started] = await Promise.all([page.waitForEvent("download"), link(name).click()]);
      return started.suggestedFilename();
    };
    await go("");
    await follow("Tags");
    expect(await download("tar.gz")).toBe("shop-1.0.tar.gz");
    await follow("1.0");
    expect(await download("zip")).toBe("shop-1.0.zip");
    await follow("Bookmarks");
    expect(await download("zip")).toBe("shop-feature-words.zip");
  });
}

chromium.test("the lines that leave one page of the graph enter the next", async () => {
  const { page, go, follow, link } = await visit(
    chromium,
    "hg init shop; cd shop; hg debugbuilddag '+2:a +3:b <a +2:c <a +2 /b +1 /c <b +1:d <2 +1 /d'; hg phase -fs tip",
  );
  /** Each line at the edge of the page, as its colour and place. */
  const crossing = (row, edge) =>
    row
      .locator("path")
      .evaluateAll(
        (paths, edge) =>
          paths
            .flatMap((path) =>
              [...path.getAttribute("d").matchAll(new RegExp(edge, "g"))].map(
                ([, x]) => `${path.classList} ${x}`,
              ),
            )
            .sort(),
        edge,
      );
  await go("shortlog?revcount=3");
  const counts = [];
  while (await link("Older →").count()) {
    const leaving = await crossing(page.locator(".graph").last(), "M(\\d+) \\d+V99999");
    await follow("Older →");
    expect(await crossing(page.locator(".graph").first(), "M(\\d+) 0V")).toEqual(leaving);
    counts.push(leaving.length);
  }
  expect([counts.length, Math.max(...counts) > 2]).toEqual([4, true]);
});

chromium.test("a file's history has the ancestors that changed it, and its removal", async () => {
  const { page, go, follow, link, text, titles } = await visit(
    chromium,
    `hg init shop; cd shop; echo 0 > f; hg commit -qAm Add
    echo 1 > f; hg commit -m 'Other branch'; echo 2 > f; hg commit -m 'Other again'
    hg update -q 0; echo 1 > f; hg commit -qm 'Same change' ; chmod +x f; hg commit -m Mode
    hg bookmark mine -i; hg remove f; hg commit -m Remove; echo 1 > g; hg commit -qAm Unrelated; hg bookmark gone`,
  );
  await go("file/mine");
  expect(await page.locator(".tree .title").innerText()).toBe("Mode");
  await follow("f");
  await follow("History");
  expect(await titles()).toEqual(["Mode", "Same change", "Add"]);
  await follow("On all branches");
  expect(await titles()).toEqual(["Remove", "Mode", "Same change", "Other again", "Other branch", "Add"]);

  await go("log/gone/f?revcount=2");
  expect([await titles(), await text()]).toEqual([["Remove", "Mode"], expect.stringContaining("Removed")]);
  await follow("Older →");
  expect([await titles(), await link("Older →").count()]).toEqual([["Same change", "Add"], 0]);
  await follow("← Newer");
  expect([await titles(), await link("← Newer").count()]).toEqual([["Remove", "Mode"], 0]);
});

chromium.test(
  "no link is a dead end, after merges, renames and removals or in an empty repository",
  async () => {
    const { sandbox, server, page, go, follow, link, text } = await visit(
      chromium,
      `hg init empty; hg init shop; cd shop; mkdir -p old/deep; echo 1 > old/deep/a; echo 1 > both; hg commit -qAm Start
    echo 2 > theirs; echo 2 > both; hg commit -qAm Theirs
    hg update -q 0; hg move -q old new; echo 3 > both; hg commit -qm Rename
    hg merge -q --tool :local; hg remove -f theirs; hg commit -m Merge
    hg remove -q .; hg commit -m Clear; hg tag -l nothing; printf '[web]\\nallow-archive = zip\\n' > .hg/hgrc`,
    );
    await go("log/3");
    await follow("theirs");
    expect(await text()).toContain("Compared with the second parent");
    expect(await page.locator("td.removed").innerText()).toBe("2");
    await go("diff/3/both");
    expect(await page.locator("td.line").allInnerTexts()).toEqual(["2", "3"]);
    await go("log/2/new/deep/a");
    await follow("old/deep/a");
    expect(await text()).toContain("Renamed to new/deep/a");
    expect(await page.locator("h1 a").allInnerTexts()).toEqual(["shop"]);
    const empty = visitor(sandbox, "-R empty --config web.allow-archive=zip");
    await page.goto(`${empty.url}summary`);
    expect(await link("zip").count()).toBe(0);

    for (const [site, start] of [
      [server, "diff/1:2/theirs"],
      [empty, ""],
    ])
      for (const [path, { status }] of await crawl(site, start)) expect(status, path).toBe(200);
  },
);

chromium.test("a wrong address gets plain words and a next step", async () => {
  const { sandbox, server, page, go, follow, text } = await visit(
    chromium,
    `${SHOP}; for n in $(seq 12); do echo $n > n; hg commit -qAm "Number $n"; done`,
  );
  const answers = [
    [
      "file/tip/src/TIL.js",
      404,
      "There is no file or folder src/TIL.js",
      "Did you mean till.js?",
      "const total",
    ],
    [
      "file/tip/logo",
      404,
      "no file or folder logo",
      "See the changesets that added, changed or removed it",
      "Add a price",
    ],
    ["annotate/tip/src", 404, "src is a folder", "Open the folder", "deep/deeper"],
    [
      "file/stabel/prices",
      404,
      "no changeset, branch, tag or bookmark called stabel",
      "Did you mean stable?",
      "21",
    ],
    ["tagz", 400, "There is no page at this address.", "Did you mean tags?", "1.0"],
    ["src/till.js", 400, "There is no page", "Open src/till.js in the latest changeset", "const total"],
    [
      "archive/tip.rar",
      404,
      "names end in .zip or .tar.gz or .tar.bz2",
      "See the latest changes",
      "Number 12",
    ],
  ];
  for (const [path, status, words, step, outcome] of answers) {
    expect([(await go(path)).status(), await text()]).toEqual([status, expect.stringContaining(words)]);
    await follow(step);
    expect(await text(), path).toContain(outcome);
  }

  const hashes = sandbox.run("hg -R shop log -T '{node|short} '").split(" ");
  const startingWith = (letter) => hashes.filter((hash) => hash.startsWith(letter));
  const letter = [..."abcde"].find((candidate) => startingWith(candidate).length > 1);
  await go(`rev/${letter}`);
  expect(await page.locator("li code").allInnerTexts()).toEqual(startingWith(letter));
  await go(`log?rev=${letter}`);
  expect(await page.locator(".problem a").allInnerTexts()).toEqual(startingWith(letter));
  expect(await server.json("json-file/tip/logo")).toEqual({
    error: expect.stringMatching(/not found in manifest$/),
  });
});
