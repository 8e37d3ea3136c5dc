import { expect } from "vitest";
import { accessibilityFaults, sharedBrowser } from "../support/browsers.ts";
import { Sandbox } from "../support/sandbox.ts";
import { README, SHOP, visitor } from "./support.ts";

const chromium = sharedBrowser("chromium");
const PAGES =
  "shortlog log summary rev/1 file/tip annotate/tip/prices comparison/1/prices log/tip/prices?patch=1 branches tags";

chromium.test("a browser shows the pages on a phone, by keyboard and without scripts", async () => {
  const sandbox = new Sandbox();
  sandbox.run(`${SHOP}
    echo '<svg xmlns="http://www.w3.org/2000/svg"><script>document.documentElement.id = "ran"</script></svg>' > trap.svg
    echo '![far](http://127.0.0.1:9/x.png) [run](javascript:alert(1)) <script>alert(1)</script>' > README.md
    hg commit -qAm ${"long".repeat(40)}`);
  const { url } = visitor(sandbox, "-R shop --config web.guessmime=1");
  const page = await chromium.newPage({ viewport: { width: 360, height: 740 } });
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
});

chromium.test(
  "axe finds nothing serious on any kind of page, wide and light or narrow and dark",
  async () => {
    const sandbox = new Sandbox();
    sandbox.run(`${SHOP}\n${README}
    sed -i 's|const total = "<b>"|function sum() { return 1 + "<i>" } // Adds|' src/till.js; hg commit -m Sum
    printf '[paths]\\nshop = shop\\n' > ../site`);
    const { url } = visitor(sandbox, "--web-conf site");
    const inRepository = `summary log rev/tip#l1.5 file/tip file/tip/src/till.js#l1 annotate/tip/prices#l5
    comparison/tip/src/till.js log/tip/offers?patch=1 tags log?rev=a( help help/add file/tip/price`;
    const paths = ["", "nothing", ...inRepository.split(/\s+/).map((path) => `shop/${path}`)];
    const page = await chromium.newPage();
    for (const path of paths) {
      await page.goto(url + path);
      for (const [width, colorScheme] of [
        [1280, "light"],
        [390, "dark"],
      ]) {
        await page.setViewportSize({ width, height: 800 });
        await page.emulateMedia({ colorScheme });
        expect.soft(await accessibilityFaults(page), `${path} at ${width}`).toEqual([]);
      }
    }
  },
);
