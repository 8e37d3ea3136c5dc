// Commands whose wording is our own, so that there is nothing of Mercurial's to compare them with.
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

test("help lists commands, topics and extensions, and finds them by a word or a prefix", () => {
  const sandbox = new Sandbox("[extensions]\nrebase =\n[alias]\nbroken = nothing\n");
  const help = (args: string) => sandbox.attempt(`hg help ${args}`).output;
  expect(help("")).toMatch(/^ commit .*^ rebase .*^ revisions /ms);
  expect(help("")).not.toMatch(/^ debug/m);
  expect(help("-v")).toMatch(/^ commit, ci\b.*--repository/ms);
  expect(sandbox.run("hg")).toMatch(/^ status /m);
  expect(sandbox.run("hg")).not.toMatch(/^ bisect /m);
  expect(help("debug")).toMatch(/^ debuglocks /m);
  expect(help("sh").match(/^ \w+/gm)).toContain(" shelve");
  expect(help("-e rebase")).toMatch(/^rebase extension.*^ rebase /ms);
  expect(help("-e notify")).toMatch(/\[usersubs\].*^ notify\.sources.*--enable notify/ms);
  expect(help("-k bookmark")).toMatch(/^ bookmarks /m);
  expect(help("-k zzzz")).toBe("abort: no matches\n(try 'hg help' for a list of topics)\n");
  expect(help("broken")).toContain("alias 'broken' resolves to unknown command 'nothing'");
  expect(help("templates")).toMatch(/\bfile_adds\b.*\bshortdate\b.*\bpad\(/s);
});

test("debuginstall finds nothing wrong with a good installation, and counts what is missing", () => {
  const sandbox = new Sandbox();
  expect(sandbox.run("hg debuginstall")).toMatch(
    /^checking encoding \(utf-8\)\n.*\nno problems detected\n$/is,
  );
  const { output, status } = sandbox.attempt(
    "HGEDITOR=no-such-editor hg debuginstall -Tjson --config ui.username=",
  );
  expect(JSON.parse(output)).toMatchObject([
    { editor: "no-such-editor", nodever: process.versions.node, problems: 2 },
  ]);
  expect(status).toBe(2);
});

test("--time and --profile report after the command's own output", () => {
  const sandbox = new Sandbox();
  expect(sandbox.run("hg init; hg id --time")).toMatch(
    /^0{12} tip\ntime: real [\d.]+ secs \(user .* sys .*\)\n$/,
  );
  expect(sandbox.run("hg id --profile")).toMatch(/^0{12} tip\n( *[\d.]+% {2}.+\n)*---\nSample count: \d+\n$/);
});

test("config opens the file that is asked for in the editor, and starts one that is missing", () => {
  const sandbox = new Sandbox("[extensions]\nshare =\n");
  const edit = (args: string) => sandbox.attempt(`HGEDITOR='echo "[a]\nb = c" >>' hg config ${args}`).output;
  expect(edit("--local")).toBe("abort: can't use --local outside a repository\n");
  sandbox.run("hg init r; hg share -q r s");
  expect(edit("-R r --shared")).toBe("abort: repository is not shared; can't use --shared\n");
  expect(edit("-R s --shared") + edit("-R s --non-shared") + edit("--edit")).toBe("");
  for (const file of ["r/.hg/hgrc", "s/.hg/hgrc-not-shared", "~/.hgrc"])
    expect(sandbox.run(`cat ${file}`)).toMatch(/^#.*\n\[a\]\nb = c\n$/s);
  expect(sandbox.run("hg -R s config a.b")).toBe("c\n");
});
