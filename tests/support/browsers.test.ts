import { expect } from "vitest";
import { startMock } from "../exchange/servers.ts";
import { accessibilityFaults, sharedBrowser } from "./browsers.ts";

const chromium = sharedBrowser("chromium");

chromium.test("axe reports a fault even under a policy that forbids scripts", async () => {
  const { url } = await startMock((_, response) => {
    response.writeHead(200, { "Content-Type": "text/html", "Content-Security-Policy": "default-src 'none'" });
    response.end('<!doctype html><html lang="en"><title>A page</title><button></button>');
  });
  const page = await chromium.newPage();
  await page.goto(url);
  expect(await accessibilityFaults(page)).toEqual([expect.stringMatching(/^button-name at button/)]);
});
