import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

const AT_ONCE = "[progress]\nassume-tty = yes\ndelay = 0\nrefresh = 0\nwidth = 30\n[ui]\narchivemeta = no\n";
const WIPE = " ".repeat(30);

test("a progress bar shows the fields that the settings name, and is wiped when the work is done", () => {
  const sandbox = new Sandbox(AT_ONCE);
  sandbox.run("hg init; touch a name-that-is-too-long; hg commit -qAm two");
  const drawings = (flags: string) =>
    sandbox.run(`rm -rf ../out; hg archive ../out ${flags}`).split("\r").filter(Boolean);
  expect(drawings("--config 'progress.format=topic bar number'")).toEqual([
    "archiving [             ] 0/2",
    "archiving [=====>       ] 1/2",
    "archiving [============>] 2/2",
    WIPE,
  ]);
  expect(drawings("--config 'progress.format=number unit item-8'")).toEqual([
    "0/2 files",
    "1/2 files a       ",
    "2/2 files too-long",
    WIPE,
  ]);
  expect(drawings("--config progress.format=item+4 --config progress.clear-complete=no")).toEqual([
    "a   ",
    "name\n",
  ]);
  expect(drawings("--config progress.debug=yes --debug")[0]).toContain("archiving: a 1/2 files (50.00%)\n");
  expect([...drawings("-q"), ...drawings("--config progress.disable=yes")]).toEqual([]);
});
