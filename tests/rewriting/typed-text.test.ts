// What a user types into an editor is never lost.
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, SHELL_FUNCTIONS } from "./support.ts";

/** A stack of four, and an editor that types `typed N` the Nth time, and then runs `after`. */
function stackWithEditor(after = "") {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(`${SHELL_FUNCTIONS}
    cat > editor <<'END'
echo >> ../calls; n=$(wc -l < ../calls); echo "typed $n" > "$1"; basename "$1" > ../name
${after}
END
    hg init repo; cd repo; for name in a b c d; do change $name $name; done`);
  const attempt = (script) => sandbox.attempt(`cd repo; export HGEDITOR='sh ../editor'\n${script}`).output;
  /** The contents of the files that a command's error names. */
  const named = (output) => [...output.matchAll(/saved in (\S+)/g)].map(([, path]) => attempt(`cat ${path}`));
  return { attempt, named };
}

const histedit = (plan) => `printf '${plan}' > ../plan; hg histedit 1 --commands ../plan`;

test("a rewrite that is rolled back says where each message is", () => {
  const { attempt, named } = stackWithEditor("echo edit >> d");
  const output = attempt(histedit("mess 1\\nmess 2\\ndrop 3\\n"));
  expect(output).toContain("abort: conflicting changes");
  expect(named(output)).toEqual(["typed 1\n", "typed 2\n"]);
});

test("Ctrl-C in the editor keeps the earlier messages committed, and what was saved of this one", () => {
  const { attempt, named } = stackWithEditor("[ $n != 3 ] || { kill -INT 0; sleep 5; }");
  const plan = histedit("mess 1\\nmess 2\\nmess 3\\n");
  const output = attempt(plan.replace("hg histedit", "setsid -w env --default-signal=INT hg histedit"));
  expect(output).toMatch(/interrupted!\n$/);
  expect(named(output)).toEqual(["typed 3\n"]);
  expect(attempt("hg histedit -q --continue; hg log -T '{desc}, '")).toBe("typed 4, typed 2, typed 1, a, ");
});

test("a kill loses no message, and the recovery does not either", () => {
  const { attempt } = stackWithEditor('[ $n != 2 ] || kill -KILL "$(readlink .hg/wlock | sed s/.*://)"');
  attempt(histedit("mess 1\\nmess 2\\npick 3\\n"));
  expect(attempt("hg recover > /dev/null 2>&1; cat .hg/typed-text/*")).toBe("typed 1\n");
});

test.each([
  ["an editor that fails after saving", "exit 1", "echo more >> a; hg commit"],
  [
    "a hook that refuses an amend",
    "",
    "hg commit --amend --config hooks.pretxncommit=false --config ui.interactive=yes",
  ],
  ["a hook that refuses the transaction", "", "hg commit --amend --config hooks.pretxnclose=false"],
])("%s names the file", (_name, after, command) => {
  const { attempt, named } = stackWithEditor(after);
  expect(named(attempt(command))).toEqual(["typed 1\n"]);
});

test("a plan has a name of its own, and is kept when its histedit is rolled back", () => {
  const { attempt } = stackWithEditor('printf "pick 2\\npick 1\\npick 3\\n" > "$1"');
  const output = attempt("hg histedit 1 --config hooks.pretxnclose=false");
  expect(output).toContain("histedit rules saved to: .hg/histedit-last-edit.txt");
  expect(attempt("cat ../name .hg/typed-text/*")).toMatch(/^hg-histedit-\w+\.histedit\.hg\.txt\npick 2\n/);
});

test("texts are kept for 90 days", () => {
  const { attempt } = stackWithEditor();
  const old = (days) => `.hg/typed-text/$(date -u -d '${days} days ago' +%Y%m%dT%H%M%S).000Z-1-1.commit.txt`;
  attempt(`mkdir .hg/typed-text; echo expired > ${old(91)}; echo recent > ${old(89)}; hg commit --amend`);
  expect(attempt("cat .hg/typed-text/*")).toBe("recent\ntyped 1\n");
});

test("characters that the user's encoding lacks survive the editor, or the edit is refused", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  const amend = (edit) => `HGENCODING=latin1 HGEDITOR="sed -i '${edit}'" hg commit -q --amend`;
  const message = () => Buffer.from(sandbox.run("hg log -T '{desc}'"), "latin1").toString();
  sandbox.run(`hg init; touch a; hg commit -qAm 'Привет tpyo Фильтр'; ${amend("s/tpyo/typo/")}`);
  expect(message()).toBe("Привет typo Фильтр");
  expect(sandbox.attempt(amend("s/^?* //")).output).toContain("characters that latin1 lacks");
  expect(message()).toBe("Привет typo Фильтр");
});
