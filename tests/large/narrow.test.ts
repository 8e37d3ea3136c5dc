import { expect } from "vitest";
import { configure, OPEN_TO_PUSHES, sshStandIn, startServer } from "../exchange/servers.ts";
import { comparisonTest } from "../support/compare.ts";
import { type Program, Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, FUNCTIONS, history } from "./support.ts";

const USE = `
  hg clone --narrow --include in --exclude in/sub ssh://host/r c; cd c; hg tracked; files; sort .hg/store/fncache
  cat .hg/store/narrowspec .hg/narrowspec.dirstate; hg manifest; hg files -r mine; hg status --rev 0 --rev mine; hg verify
  hg log -r 2 --stat -T '{files}\\n'; hg grep --all-files -r mine 0; hg archive -r mine -t tar - | tar t | grep -o /in.*
  put root; hg status; hg add root; rm root
  hg tracked --addinclude glob:x; hg tracked --addinclude ../x; hg tracked --addinclude in
  hg up -q null; hg share -q . ../s; hg tracked --addinclude wide --addinclude rootfilesin:out --removeexclude in/sub
  hg up -q theirs; files; hg verify -q; hg -R ../s status; hg -R ../s tracked --update-working-copy; hg -R ../s files
  put wide/f; hg tracked --removeinclude wide; hg ci -m local; hg tracked --removeinclude wide
  put wide/unknown; hg tracked --removeinclude wide --force-delete-local-changes; files; hg verify -q
  cd ../r; hg up -q theirs; put in/a out/deep/e; hg ci -qm later; cd ../c; hg incoming -q; hg pull -u
  put in/b; hg ci -m pushed; hg push; put in/a; hg ci -m kept; hg tracked --auto-remove-includes; hg tracked; hg verify -q; hg -R ../r verify -q`;

function transcript(client: Program, server: Program) {
  const sandbox = new Sandbox(EXTENSIONS);
  configure(sandbox, sshStandIn(sandbox, server));
  return sandbox.transcript(`${FUNCTIONS} ${history("r", true)} ${USE}`, client);
}

comparisonTest("each program widens and narrows against the other", () => {
  expect(transcript("amalgam", "mercurial7")).toBe(transcript("mercurial7", "amalgam"));
});

function narrowClone(hasTrees = false) {
  const sandbox = new Sandbox(`${EXTENSIONS}[extensions]\nuncommit =\n`);
  sandbox.run(`${FUNCTIONS} ${history("r", hasTrees)} hg clone -q --narrow --include in r c`);
  const attempt = (script: string, program?: Program) =>
    sandbox.attempt(`${FUNCTIONS} cd c; ${script}`, program).output;
  return { sandbox, attempt };
}

comparisonTest("a merge takes the other side's unseen files, whichever program commits it", () => {
  const { attempt } = narrowClone();
  const merge = "hg up -qC 1; hg merge -q 3";
  const commit = "hg ci -m merge; hashes -r .; hg strip -q --no-backup .";
  const expected = attempt(`${merge}; ${commit}`, "mercurial7");
  expect(expected).toContain("out/new");
  expect(attempt(`${merge}; ${commit}`)).toBe(expected);
  expect(attempt(merge) + attempt(commit, "mercurial7")).toBe(expected);
  expect(attempt(merge, "mercurial7") + attempt(commit)).toBe(expected);
});

for (const hasTrees of [false, true]) {
  comparisonTest(
    `a rewrite keeps unseen files across a stop, or is refused, ${hasTrees ? "with" : "without"} tree manifests`,
    () => {
      const { sandbox, attempt } = narrowClone(hasTrees);
      const stopping = `hg up -q theirs; echo other > in/b; hg ci -qm clash; hg rebase -q -s 2 -d . >/dev/null 2>&1
      echo solved > in/b; rm in/b.orig; hg resolve -qm >/dev/null; hg rebase -q --continue; hg up -q mine
      hg log -r . -T 'edit {node}\\n' | hg histedit -q -r . --commands - 2>/dev/null; put in/a; hg histedit -q --continue; hashes`;
      const expected = sandbox.attempt(
        `${FUNCTIONS} hg clone -q r full; cd full; ${stopping}`,
        "mercurial7",
      ).output;
      expect(attempt(stopping)).toBe(expected);
      expect(attempt("hg tracked --addinclude out")).toContain("cannot widen: the server does not know");
      expect(attempt("hg tracked; hg verify -q; hg uncommit in/a")).toMatch(
        /^I path:in\nabort: cannot .* outside the narrow clone/,
      );
      expect(attempt("hg qimport -r . --config extensions.mq=")).toContain("is outside the narrow clone");
      sandbox.run(
        `${FUNCTIONS} cd r; hg up -q 0; echo other > out/d; hg ci -qm first; put out/d; hg ci -qm second`,
      );
      expect(
        attempt("hg pull -q; hg rebase -q -r 'desc(first)' -d mine --keep; hg rebase -q --abort"),
      ).toContain("is outside narrow clone");
      const fold = `hg up -q 'desc(second)'; hg log -r '.^' -T 'pick {node}\\n' > ../plan; hg log -r . -T 'roll {node}\\n' >> ../plan`;
      const before = attempt("hashes");
      expect(attempt(`${fold}; hg histedit -q -r '.^' --commands ../plan; hg histedit -q --abort`)).toContain(
        "cannot combine the changes to 'out/",
      );
      expect(attempt("hashes; hg verify -q")).toBe(before);
    },
  );
}

comparisonTest("the pages of a file outside a narrow clone say so", async () => {
  const { sandbox } = narrowClone();
  const url = startServer(sandbox, "amalgam", "-R c");
  for (const page of ["file", "raw-file", "annotate", "log", "diff", "comparison", "json-file"]) {
    const answer = await fetch(new URL(`${page}/tip/out/d`, url));
    expect([page, answer.status, await answer.text()]).toEqual([
      page,
      404,
      expect.stringContaining("narrow clone"),
    ]);
  }
});

comparisonTest("a narrow clone gives out only what it has, and a server may refuse", () => {
  const { sandbox, attempt } = narrowClone();
  expect(attempt("hg clone -q . ../copy; hg -R ../copy tracked; hg -R ../copy verify -q")).toBe(
    "I path:in\n",
  );
  expect(attempt("hg init ../whole; hg -R ../whole pull -q .; hg -R ../whole log")).toContain(
    "it is outside the narrow clone",
  );
  const off = startServer(sandbox, "amalgam", "-R r --config 'extensions.narrow=!'");
  expect(attempt(`hg pull -q ${off}`)).toBe("abort: server does not support narrow clones\n");
  const guarded = startServer(sandbox, "amalgam", "-R r --config narrowacl.default.includes=in");
  for (const command of [
    `clone ${guarded} ../guarded`,
    `clone --stream ${guarded} ../guarded`,
    `clone --stream --config devel.legacy.exchange=bundle1 ${guarded} ../guarded`,
    `tracked --addinclude wide ${guarded}`,
  ])
    expect(attempt(`hg -q ${command}`)).toContain("[narrowacl] section is not supported");
  const url = startServer(sandbox, "amalgam", "-R r");
  expect(attempt(`hg tracked -q --addinclude wide ${url}; hg cat -r theirs wide/f`, "mercurial")).toBe(
    "wide/f 0\nwide/f 1\n",
  );
  expect(
    attempt(
      `hg tracked -q --addinclude out ${url} --config hooks.pretxnclose=false; hg tracked; hg verify -q`,
    ),
  ).toMatch(/abort: pretxnclose .*\nI path:in\nI path:wide\n$/);
});

comparisonTest("a clone with ellipsis revisions is read, pulled into and pushed from", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(
    `${FUNCTIONS} ${history("r", false)} cd r; put out/d; hg ci -qm unseen; put wide/f; hg ci -qm seen`,
  );
  const url = startServer(
    sandbox,
    "mercurial7",
    `-R r ${OPEN_TO_PUSHES} --config experimental.narrowservebrokenellipses=1`,
  );
  const clone = (name: string) => `${FUNCTIONS} hg clone -q --narrow --include wide ${url} ${name}; cd ${name}
    hg log -G -T '{node} {desc}\\n' -p; put wide/f; hg ci -m new; hashes -r .`;
  expect(sandbox.run(clone("ours"))).toBe(sandbox.run(clone("theirs"), "mercurial7"));
  expect(
    sandbox.run(
      "cd theirs; hg push -q -r .; hg pull -q; hg verify -q; hg -R ../r verify -q; hg -R ../r log -l1 -T '{desc}'",
    ),
  ).toBe("new");
  expect(sandbox.attempt("hg -R ours tracked --addinclude in").output).toContain("ellipsis revisions");
});
