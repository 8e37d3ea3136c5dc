import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { SHOP, visitor } from "./support.ts";

const CHROMIUM =
  process.env.AMALGAM_CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
const FLAGS =
  "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
const PAGES =
  "shortlog log summary rev/1 file/tip annotate/tip/prices comparison/1/prices log/tip/prices?patch=1 branches";

test.skipIf(!CHROMIUM && !process.env.CI)(
  "a browser shows the pages on a phone, by keyboard and without scripts",
  async () => {
    const sandbox = new Sandbox();
    sandbox.run(`${SHOP}
    echo '<svg xmlns="http://www.w3.org/2000/svg"><script>document.documentElement.id = "ran"</script></svg>' > trap.svg
    echo '![far](http://127.0.0.1:9/x.png) [run](javascript:alert(1)) <script>alert(1)</script>' > README.md
    hg commit -qAm ${"long".repeat(40)}`);
    const { url } = visitor(sandbox, "-R shop --config web.guessmime=1");
    const { chromium } = await import("playwright-core");
    const browser = await chromium.launch({ executablePath: CHROMIUM, args: FLAGS.split(" ") });
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
    const problems = [];
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));

    for (const path of PAGES.split(" ")) {
      await page.goto(url + path);
      expect(await page.evaluate("document.documentElement.scrollWidth"), path).toBe(360);
      expect(await page.locator('script, [href^="javascript"]').count(), path).toBe(0);
    }
    const brightness = async (colorScheme) => {
      await page.emulateMedia({ colorScheme });
      return Number(/\d+/.exec(await page.evaluate("getComputedStyle(document.body).backgroundColor")));
    };
    expect([(await brightness("light")) > 200, (await brightness("dark")) < 50]).toEqual([true, true]);

    while (!(await page.evaluate("document.activeElement.name === 'rev'"))) await page.keyboard.press("Tab");
    await page.keyboard.type("merge()\n");
    await page.getByRole("link", { name: "Merge stable" }).press("Enter");
    await page.waitForURL(/\/rev\//);
    expect(await page.locator("td.added").first().innerText()).toBe("21");
    expect(problems).toEqual([]);

    await page.goto(`${url}raw-file/tip/trap.svg`);
    expect(await page.evaluate("[document.documentElement.tagName, document.documentElement.id]")).toEqual([
      "svg",
      "",
    ]);
  },
);
