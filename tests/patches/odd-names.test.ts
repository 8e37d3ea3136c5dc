import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

const NAMES = String.raw`'note ' ' lead' "$(printf 'x\ty')" "$(printf 'end\t')" '"q\n"' 'a b/c ' 'two  spaces'`;

test("names with tabs, quotes and spaces at their ends survive a transplant, an export and a shelf", () => {
  const sandbox = new Sandbox("[extensions]\ntransplant =\n[ui]\nportablefilenames = ignore\n");
  sandbox.run(`hg init; echo note > note; hg commit -qAm base; mkdir 'a b'
    each() { for name in ${NAMES}; do eval "$1"; done; }
    each 'echo 1 > "$name"'; hg commit -qAm add
    each 'echo 2 >> "$name"'; hg commit -m change
    each 'hg rename "$name" "$name "'; hg commit -m rename
    each 'hg copy "$name " "$name"; echo 3 >> "$name"'; hg commit -m copy
    each 'hg remove "$name "'; hg commit -m remove`);
  const describe = (revs: string) =>
    sandbox.run(`hg log -r '${revs}' -T '{files|json} {file_copies|json}\\n' -p --git`);
  sandbox.run("hg update -q 0; echo z > z; hg commit -qAm side; hg transplant -q 1:5");
  expect(describe("7:11")).toBe(describe("1:5"));
  sandbox.run("hg update -q 0; hg export --git 1:5 | hg import -q --exact -");
  sandbox.run("hg update -q 0; hg export 1:2 | hg import -q --exact -");
  const shelved = sandbox.run("hg update -q 0; hg revert -qa -r 2; hg diff --git");
  expect(sandbox.run("hg shelve -q; hg update -q 6; hg unshelve -q; hg diff --git")).toBe(shelved);
});

test("spaces that a mailer added to a header are no part of a name", () => {
  const output = new Sandbox().run(`hg init; echo a > a; hg commit -qAm a
    printf 'diff --git a/a b/b \\nrename from a \\nrename to b  \\n' | hg import -q -m b -; hg manifest`);
  expect(output).toBe("b\n");
});

test("a patch can put a file in a folder's place, and back", () => {
  const output = new Sandbox(
    "[extensions]\ntransplant =\n",
  ).run(`hg init; mkdir d; echo x > d/x; hg commit -qAm folder
    hg remove -q d; echo d > d; hg commit -qAm file
    hg rename d z; mkdir d; echo y > d/y; hg commit -qAm again
    hg update -q 0; echo s > s; hg commit -qAm side; hg transplant -q 1 2; hg manifest`);
  expect(output).toBe("d/y\ns\nz\n");
});

test("an untracked file whose name ends in a space is taken over only if it is the patch's", () => {
  const sandbox = new Sandbox("[ui]\nportablefilenames = ignore\n");
  sandbox.run("hg init; echo same > 'f '; hg add -q; hg diff --git > .hg/patch; hg forget 'f '");
  expect(sandbox.attempt("echo mine > 'f '; hg import -m f .hg/patch; cat 'f '").output).toMatch(
    /abort: .*\nmine\n$/,
  );
  expect(sandbox.run("echo same > 'f '; hg import -q -m f .hg/patch; hg manifest")).toBe("f \n");
});
