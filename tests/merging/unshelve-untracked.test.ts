import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

test("giving up an unshelve keeps an untracked file that it had merged", () => {
  const output = new Sandbox().attempt(`hg init; echo a > a; hg commit -qAm a
    echo new > new; hg add new; hg shelve -q; echo new > new
    echo q | hg unshelve -i --config ui.interactive=1 > /dev/null 2>&1; hg status; cat new`).output;
  expect(output).toBe("? new\nnew\n");
});

test("an untracked file that an unshelve merged ends up as added", () => {
  const output =
    new Sandbox().attempt(`hg init; echo new > new; hg add new; hg shelve -q; echo a > a; hg commit -qAm a
    echo mine > new; hg unshelve > /dev/null 2>&1; echo both > new; hg resolve -qm new; hg continue -q; hg status`).output;
  expect(output).toMatch(/^A new\n\? new\.orig\n$/m);
});
