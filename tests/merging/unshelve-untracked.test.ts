import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

test("giving up an unshelve keeps an untracked file that it had merged", () => {
  const output = new Sandbox().attempt(`hg init; echo a > a; hg commit -qAm a
    echo new > new; hg add new; hg shelve -q; echo new > new
    echo q | hg unshelve -i --config ui.interactive=1 > /dev/null 2>&1; hg status; cat new`).output;
  expect(output).toBe("? new\nnew\n");
});
