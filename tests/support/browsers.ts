// Real browsers for the tests of pages. Both are driven through Playwright, so one test can run in either.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, onTestFinished, test } from "vitest";

function onPath(...names: string[]) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

const ONLY_LOOPBACK = "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost";

/** Neither looks up a name, so their own background requests go nowhere. */
const BROWSERS = {
  chromium: {
    executablePath: process.env.AMALGAM_CHROMIUM ?? onPath("chromium"),
    args: ["--disable-gpu", "--disable-quic", `--host-resolver-rules=${ONLY_LOOPBACK}`],
  },
  // The channel makes Playwright speak WebDriver BiDi, which is all that an unpatched Firefox knows.
  // Playwright is pinned, since from 1.65 on it sends a command that Firefox 153 does not have.
  firefox: {
    executablePath: process.env.AMALGAM_FIREFOX ?? onPath("firefox-esr", "firefox"),
    channel: "moz-firefox",
    firefoxUserPrefs: { "network.dns.disabled": true },
  },
};

/** One browser for the tests of a file, started when the first of them opens a page. Call it outside any test. */
export function sharedBrowser(name: keyof typeof BROWSERS) {
  let started: Promise<Browser> | undefined;
  afterAll(async () => (await started)?.close());
  return {
    name,
    /** Skipped where the browser is missing, but never in CI. */
    test: test.skipIf(!BROWSERS[name].executablePath && !process.env.CI),
    /** A tab with cookies and storage of its own, until the end of the test. */
    async newPage(options?: BrowserContextOptions): Promise<Page> {
      started ??= import("playwright-core").then((playwright) => playwright[name].launch(BROWSERS[name]));
      const context = await (await started).newContext(options);
      onTestFinished(() => context.close());
      return context.newPage();
    },
  };
}

/** What axe finds serious or critical on the page as it stands, a line for each element. */
export async function accessibilityFaults(page: Page): Promise<string[]> {
  // Evaluated, since the pages' policies refuse a script element.
  if (!(await page.evaluate("'axe' in window")))
    await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  return page.evaluate(`axe.run({ resultTypes: ["violations"], preload: false }).then(({ violations }) => violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => id + " at " + target + ": " + failureSummary)))`);
}
