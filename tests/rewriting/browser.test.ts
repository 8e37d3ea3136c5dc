// `hg histedit --web`, in headless Chromium. AMALGAM_SCREENSHOTS names a folder for pictures of the page.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { AMALGAM, Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, SHELL_FUNCTIONS } from "./support.ts";

const CHROMIUM = "/usr/bin/chromium";
const browserTest = test.skipIf(!existsSync(CHROMIUM) && !process.env.CI);

async function startEditor() {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(`${SHELL_FUNCTIONS}
    hg init; change a base; change b 'Add a basket'; change c '<img src=x> & debugging'
    change b 'Fix the basket'; change d 'Add the checkout'`);
  const child = spawn(AMALGAM, ["histedit", "1", "--web"], { cwd: sandbox.path, env: sandbox.env() });
  onTestFinished(() => void child.kill());
  const exited = once(child, "exit");
  const [printed] = await once(child.stdout, "data");
  return { sandbox, exited, address: new URL(String(printed).split(" ").at(-1).trim()) };
}

function post(address, name, body, headers = {}) {
  return new Promise((resolve) => {
    const options = { method: "POST", headers: { origin: address.origin, ...headers } };
    request(`${address.origin}/${name}`, options, async (response) =>
      resolve({ status: response.statusCode, text: (await response.toArray()).join("") }),
    ).end(JSON.stringify(body));
  });
}

browserTest("reorders, previews conflicts, rewords and applies", async () => {
  const { sandbox, exited, address } = await startEditor();
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 900, height: 640 } });
  const folder = process.env.AMALGAM_SCREENSHOTS;
  const picture = (name) => folder && page.screenshot({ path: `${folder}/histedit-${name}.png` });
  const row = (text) => page.locator("li", { hasText: text });
  await page.goto(address.href);
  await page.getByText("No conflicts. This gives 4 changesets.").waitFor();
  expect(await page.locator("img").count()).toBe(0);

  await row("Fix the basket").locator(".handle").dragTo(page.locator("h1"));
  await page.getByText("Would conflict in b").waitFor();
  await picture("conflict");

  await row("Fix the basket").focus();
  for (const key of ["Shift+ArrowDown", "f", "ArrowDown", "d", "ArrowUp", "ArrowUp", "Enter"])
    await page.keyboard.press(key);
  await page.getByText("+Add a basket").waitFor();
  await page.locator("textarea").first().fill("Add a working basket");
  await page.getByText("No conflicts. This gives 2 changesets.").waitFor();
  await page.emulateMedia({ colorScheme: "dark" });
  await picture("fold");

  await page.getByRole("button", { name: "Apply" }).click();
  await page.getByText("History has been edited.").waitFor();
  expect((await exited)[0]).toBe(0);
  expect(sandbox.run("hg log -T '{desc}: {files}\\n'")).toBe(
    "Add the checkout: d\nAdd a working basket: b\nbase: a\n",
  );
});

test("needs its one-time token, its own Host and Origin, and a repository that has not moved", async () => {
  const { sandbox, exited, address } = await startEditor();
  const token = address.hash.slice(1);
  expect(address.hostname).toBe("127.0.0.1");
  expect((await post(address, "plan", {})).status).toBe(403);
  expect((await post(address, "open", { token }, { origin: "http://localhost" })).status).toBe(403);
  expect((await post(address, "open", { token }, { host: "localhost" })).status).toBe(403);
  const headers = { "x-secret": JSON.parse((await post(address, "open", { token })).text).secret };
  expect((await post(address, "open", { token })).status).toBe(403);

  const { rows } = JSON.parse((await post(address, "plan", {}, headers)).text);
  expect((await post(address, "apply", { rows: rows.slice(1) }, headers)).text).toContain("missing rules");
  sandbox.run("echo more > a; hg commit -m meanwhile");
  expect((await post(address, "apply", { rows: rows.toReversed() }, headers)).text).toContain(
    "repository has moved",
  );
  await post(address, "cancel", {}, headers);
  expect([(await exited)[0], sandbox.run("hg log -T '{rev}'")]).toEqual([0, "543210"]);
});

test("messages that were given in the page outlast a stop", async () => {
  const { sandbox, exited, address } = await startEditor();
  const headers = {
    "x-secret": JSON.parse((await post(address, "open", { token: address.hash.slice(1) })).text).secret,
  };
  const { rows } = JSON.parse((await post(address, "plan", {}, headers)).text);
  rows[0].verb = "edit";
  rows[3].edited = "Take payment";
  await post(address, "apply", { rows }, headers);
  expect((await exited)[0]).toBe(240);
  expect(sandbox.run("HGEDITOR=false hg histedit -qc; hg log -r . -T '{desc}'")).toBe("Take payment");
});

browserTest("a row that is reworded and then folded keeps its new message", async () => {
  const { sandbox, exited, address } = await startEditor();
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(address.href);
  for (const [index, text] of [
    [2, "Mend the basket"],
    [3, "Pay"],
  ]) {
    await page.locator("summary").nth(index).click();
    await page.locator("textarea").nth(index).fill(text);
  }
  await page.locator("select").nth(3).selectOption("fold");
  await page.getByText("This gives 3 changesets.").waitFor();
  await page.click("text=Apply");
  await exited;
  expect(sandbox.run("hg log -r . -T '{desc}'")).toBe("Mend the basket\n\nPay");
});
