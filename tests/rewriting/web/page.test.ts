// `hg histedit --web`, as a user meets it in a browser.
import { rmSync, symlinkSync } from "node:fs";
import { expect } from "vitest";
import { accessibilityFaults, sharedBrowser } from "../../support/browsers.ts";
import { history, PATIENCE, repositoryWith, SHOP, startEditor } from "./support.ts";

const chromium = sharedBrowser("chromium");
const firefox = sharedBrowser("firefox");
const { test } = chromium;

async function open(address, { browser = chromium, width = 900 } = {}) {
  const page = await browser.newPage({ viewport: { width, height: 640 } });
  page.setDefaultTimeout(PATIENCE.timeout);
  await page.goto(address.href);
  const row = (text) => page.locator("li", { has: page.locator(".summary", { hasText: text }) });
  return {
    page,
    row,
    button: (name) => page.getByRole("button", { name, exact: true }),
    subjects: () => page.locator(".summary").allTextContents(),
    says: (text) => expect.poll(() => page.locator("#status").textContent(), PATIENCE).toContain(text),
    tone: () => page.locator("#status").getAttribute("class"),
    async press(text, ...keys) {
      await row(text).focus();
      for (const key of keys) await page.keyboard.press(key);
    },
    async reword(text, message) {
      await row(text).locator("summary").click();
      await row(text).locator("textarea").fill(message);
    },
    async expectUsable() {
      expect(await accessibilityFaults(page)).toEqual([]);
      expect(await page.evaluate("document.documentElement.scrollWidth <= innerWidth")).toBe(true);
    },
  };
}

for (const browser of [chromium, firefox]) {
  browser.test(`${browser.name}: drags, folds, rewords, splits, resolves and applies`, async () => {
    const sandbox = repositoryWith(
      `seq 20 > a; hg commit -qAm base; change b 'Add a basket'; change c '<img src=x> & debugging'
       change b 'Fix the basket'; sed -i 's/^2$/two/; s/^18$/eighteen/' a; hg commit -m Spell`,
      "undo =\n",
    );
    const before = history(sandbox, "{node}");
    const { address, exitCode } = await startEditor(sandbox);
    const { page, row, button, says, press, subjects, expectUsable } = await open(address, { browser });
    const check = () => browser === chromium && expectUsable();
    await says("No conflicts. This gives 4 changesets.");
    expect(await page.locator("img").count()).toBe(0);

    await row("Fix the basket").locator(".handle").hover();
    await page.mouse.down();
    await page.mouse.move(100, 60, { steps: 3 });
    await page.mouse.up();
    await row("Add a basket").getByText("Would conflict in b").waitFor();
    await press("Fix the basket", "Shift+ArrowDown", "Shift+ArrowDown", "ArrowUp", "ArrowUp", "d");
    await row("Fix the basket").getByText("Would conflict in b").waitFor();
    await button("Resolve").click();
    await button("Take this changeset's").click();
    await page.getByText("Resolved in b").waitFor();
    await check();

    await press("Fix the basket", "f");
    await press("debugging", "Enter");
    await page.getByText("+<img src=x> & debugging").waitFor();
    expect(await page.getByLabel("Message of").nth(1).inputValue()).toBe(
      "<img src=x> & debugging\n\nFix the basket",
    );
    await page.getByLabel("Message of").nth(1).fill("Add a working basket");
    await press("working", "Enter");
    await press("Spell", "Enter");
    await button("Split…").click();
    await page.getByLabel("a, at line 18").check();
    await check();
    await button("Split off 1 change").click();
    await page.keyboard.type("Spell 18");
    await says("This gives 3 changesets.Your files end up as they are now.");
    expect((await subjects()).slice(3)).toEqual(["Spell 18", "Spell"]);

    await button("Apply").click();
    await says("Done History has been edited.You can close this page. hg undo takes it back.");
    await check();
    expect(await exitCode).toBe(0);
    expect(history(sandbox)).toEqual(["Add a working basket: b c", "Spell 18: a", "Spell: a"]);
    expect(sandbox.run("hg diff -c 2 -U0 | tail -2; cat b; hg undo -q")).toBe(
      "-18\n+eighteen\nFix the basket\n",
    );
    expect(history(sandbox, "{node}")).toEqual(before);
  });
}

test("the plan outlasts a reload, a closed tab and the command itself", async () => {
  const sandbox = repositoryWith(SHOP);
  const first = await startEditor(sandbox);
  await first.printed("press Ctrl-C to cancel");
  const planned = ["Add a basket", "<img src=x> & debugging", "Take payment", "Fix the basket"];
  const tab = await open(first.address);
  await tab.reword("checkout", "Take payment");
  await tab.press("payment", "Shift+ArrowUp");
  await tab.says("Your files end up");
  await tab.page.reload();
  await tab.says("Your files end up");
  expect(await tab.subjects()).toEqual(planned);
  await tab.page.close();
  await first.printed(
    `the page was closed, and your plan is kept at ${first.address}\n(press Ctrl-C to cancel`,
  );

  const again = await open(first.address, { width: 390 });
  const other = await open(first.address);
  await other.press("debugging", "d");
  await again.says("This gives 3 changesets");
  first.child.kill("SIGINT");
  await again.says(
    "Disconnected The command has ended. The terminal says why.Your plan and messages are kept",
  );
  await again.expectUsable();

  const second = await startEditor(sandbox);
  await again.page.goto(`${second.address.origin}/#wrong`);
  await again.says("This link does not open the plan");
  await again.expectUsable();
  await again.page.goto(second.address.href);
  await again.page.getByText("This is the plan that you left last time.").waitFor();
  expect(await again.subjects()).toEqual(planned);
  await again.expectUsable();
  await again.button("Start afresh").click();
  await again.says("This gives 4 changesets");
  expect(sandbox.run("cat .hg/typed-text/*.commit.txt")).toBe("Take payment");
});

test("in a long list a dragged row moves by what it passes, and the page follows", async () => {
  const sandbox = repositoryWith("hg debugbuilddag --new-file +61; hg update -q tip");
  const { page, row, subjects, says } = await open((await startEditor(sandbox)).address);
  const placeOf = async (subject) => (await subjects()).indexOf(subject);
  const scrolled = () => page.evaluate("scrollY");
  await says("60 changesets");
  const top = row(/^r35$/);
  await top.evaluate((item) => scrollBy(0, item.getBoundingClientRect().top - 2));
  const [start, { x, height }] = [await scrolled(), await top.boundingBox()];
  await page.mouse.move(x + 15, 20);
  await page.mouse.down();
  await page.mouse.move(x + 15, 24 + height, { steps: 8 });
  await page.mouse.up();
  expect([await placeOf("r35"), await scrolled()]).toEqual([35, start]);

  await page.mouse.down();
  await page.mouse.move(x + 15, 0, { steps: 2 });
  await expect.poll(scrolled, PATIENCE).toBe(0);
  await page.mouse.up();
  expect(await placeOf("r35")).toBe(0);

  await top.locator(".handle").hover();
  await page.mouse.down();
  await page.mouse.move(x + 15, 630, { steps: 2 });
  await expect.poll(scrolled, PATIENCE).toBeGreaterThan(300);
  await page.keyboard.press("Escape");
  await page.mouse.up();
  expect(await placeOf("r35")).toBe(0);

  for (let count = 0; count < 20; count++) await page.keyboard.press("Shift+ArrowDown");
  const [box, bar] = [await top.boundingBox(), await page.locator("footer").boundingBox()];
  expect([await placeOf("r35"), box.y >= 0, box.y + box.height <= bar.y]).toEqual([20, true, true]);
});

test("shows a line beside an image, marks what becomes empty, and gets over an empty message", async () => {
  const sandbox = repositoryWith(`change z base; { printf '\\0'; head -c 400000 /dev/urandom; } > logo.png
    change z 'Add a logo'; change c Debug; hg rm c; hg commit -m Revert`);
  const { address, exitCode } = await startEditor(sandbox);
  const { page, row, button, says, press, expectUsable } = await open(address, { width: 390 });
  await page.emulateMedia({ colorScheme: "dark" });
  await press("logo", "Enter");
  await page.getByText("+Add a logo").waitFor();
  expect(await page.locator(".file-head").allTextContents()).toEqual(
    ["logo.pngaddedbinary file", "z+1 −1Hide z"].map((text) => ` ${text}`),
  );
  expect(await page.locator(".line").allTextContents()).toEqual(["-base", "+Add a logo"]);

  const message = page.getByLabel("Message of").first();
  await message.fill("");
  await press("Debug", "d");
  await says("is empty");
  expect(await button("Apply").isDisabled()).toBe(true);
  await expectUsable();
  await message.fill("Brand it");
  await row("Revert").getByText("Becomes empty").waitFor();
  await says("This gives 1 changeset.1 row would become empty.");
  await expectUsable();
  await button("Apply").click();
  expect([await exitCode, history(sandbox)]).toEqual([0, ["Brand it: logo.png z"]]);
});

test("a preview runs no hooks, and one that refuses the real run gives a warning", async () => {
  const sandbox = repositoryWith(SHOP);
  const hook = "--config=hooks.pretxncommit=echo ran >> ../lint; read answer; false";
  const { address, exitCode, child } = await startEditor(sandbox, [hook]);
  const { button, says, tone, press } = await open(address);
  await press("checkout", "Shift+ArrowUp");
  await says("This gives 4 changesets.Your files end up");
  expect(sandbox.run("ls ..")).not.toContain("lint");
  await button("Apply").click();
  await says("Waiting for the terminal A program is running in the terminal");
  child.stdin.end();
  await says("Stopped The histedit has stopped: pretxncommit hook exited with status 1.");
  await says("hg histedit --continue goes on with the rest of your plan, and hg histedit --abort");
  expect([await tone(), await exitCode]).toEqual(["warning", 40]);
});

test("says when the terminal has a question, also after a reload, and then that a conflict has stopped it", async () => {
  const sandbox = repositoryWith(SHOP);
  const { address, exitCode, child, call } = await startEditor(sandbox, ["--config=ui.interactive=1"]);
  const { page, button, says, tone, press, expectUsable } = await open(address, { width: 390 });
  await press("Add a basket", "d");
  await says("would stop at a conflict in b");
  await button("Apply").click();
  await says("Waiting for the terminal Answer the question in the terminal.file 'b' was deleted");
  await page.reload();
  await says("To cancel, press Ctrl-C there.");
  expect([await button("Cancel").count(), await call("cancel")]).toEqual([
    0,
    expect.stringContaining("Ctrl-C"),
  ]);
  await expectUsable();
  child.stdin.write("u\n");
  await says("Resolve the conflicts in b, and run hg resolve --mark.In the terminal, hg histedit --continue");
  await says("hg histedit --abort");
  expect([await tone(), await exitCode]).toEqual(["warning", 240]);
  await expectUsable();
});

test("refuses at once what Apply would, catches up with a commit, and can always cancel", async () => {
  const sandbox = repositoryWith(SHOP);
  const { address, exitCode } = await startEditor(sandbox);
  const { page, button, says, press, reword, subjects } = await open(address);
  await reword("checkout", "Take payment");
  sandbox.run("echo more > a");
  await press("debugging", "d");
  await says("Uncommitted changes.");
  expect(await button("Apply").isDisabled()).toBe(true);
  sandbox.run("hg commit -m meanwhile");
  await says("The repository has moved");
  await button("Catch up").click();
  await says("This gives 4 changesets");
  expect((await subjects()).slice(3)).toEqual(["Take payment", "meanwhile"]);

  sandbox.run("hg phase --public 1");
  await page.evaluate("dispatchEvent(new Event('focus'))");
  await says("Cannot edit public changesets");
  sandbox.run("echo again > a; hg commit -m again");
  await page.reload();
  await says("The repository has moved");
  await button("Cancel").click();
  await says("Nothing was changed.You can close this page. What you typed is saved in .hg/typed-text.");
  expect([await exitCode, sandbox.run("cat .hg/typed-text/*.commit.txt")]).toEqual([0, "Take payment"]);
});

test("waits for a lock, and says when a plan has changed nothing", async () => {
  const sandbox = repositoryWith(SHOP);
  const { address, exitCode, printed } = await startEditor(sandbox);
  const { button, says, expectUsable } = await open(address);
  await says("So far the plan leaves everything as it is.");
  const lock = `${sandbox.path}/.hg/wlock`;
  symlinkSync("elsewhere:1", lock);
  await button("Apply").click();
  await says("Waiting for a lock Another command has locked the repository.Your plan runs as soon as");
  expect(await button("Cancel").isEnabled()).toBe(true);
  await expectUsable();
  rmSync(lock);
  await says("Done Nothing was changed.");
  await expectUsable();
  await printed("nothing was changed");
  expect(await exitCode).toBe(0);
});

test("a row that is reworded and then folded keeps its message, and a failure keeps the plan", async () => {
  const sandbox = repositoryWith(SHOP);
  const first = await startEditor(sandbox, ["--config=hooks.pretxnclose=false"]);
  const { page, button, says, tone, press, reword, expectUsable } = await open(first.address);
  await reword("Fix the basket", "Mend the basket");
  await reword("checkout", "Pay");
  await press("Pay", "f");
  await button("Apply").click();
  await says("Failed The histedit has failed: pretxnclose hook exited with status 1.");
  expect([await tone(), await first.exitCode]).toEqual(["bad", 40]);
  await expectUsable();

  const second = await startEditor(sandbox);
  await page.goto(second.address.href);
  await says("This gives 3 changesets");
  await button("Apply").click();
  expect([await second.exitCode, sandbox.run("hg log -r . -T '{desc}'")]).toEqual([
    0,
    "Mend the basket\n\nPay",
  ]);
});

test("typed lines outlast the choice of a side, and typed messages the rejoining of a split", async () => {
  const sandbox = repositoryWith("change a base; change a one; echo b > b; change a two");
  const { address, exitCode } = await startEditor(sandbox);
  const { page, button, says, press, subjects, expectUsable } = await open(address, { width: 390 });
  await press("two", "Enter");
  await button("Split…").click();
  await page.getByLabel("b", { exact: true }).check();
  await button("Split off 1 change").click();
  await page.keyboard.type("Add b");
  await button("Rejoin the pieces").click();
  expect(await subjects()).toEqual(["one", "Add b"]);

  await press("one", "d");
  await button("Go to the row").click();
  await page.getByLabel("Result of conflict 1 in a").fill("typed");
  await button("Both").click();
  expect(await page.getByLabel("Result of").inputValue()).toBe("base\ntwo\n");
  await button("What I typed").click();
  await says("1 file will end up different: a.");
  await expectUsable();
  await button("Apply").click();
  expect([await exitCode, sandbox.run("cat a; hg log -r . -T '{desc}'")]).toEqual([0, "typed\nAdd b\n\ntwo"]);
});
