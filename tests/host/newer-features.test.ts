// What Mercurial gained from 6.4 to 7.1.
import { expect, test } from "vitest";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

transcriptTest(
  "filepath:, annotate --line-range, --draft and root --share-source",
  `hg init r; cd r; mkdir d; seq 9 > a; echo x > d/x; echo y > d/y; hg commit -qAm base
  hg debugwalk -v filepath:./d//x filepath:d glob:a; hg files -X filepath:d -X filepath:a; hg files set:filepath:d/y
  hg annotate -l -L a,2:3; hg annotate -L a,8:30 -T json
  hg annotate -L a,2:3 a # refused
  echo 10 >> a; hg commit -m one --draft --secret # refused
  hg commit -m one --draft --config phases.new-commit=secret; hg phase; hg phase -fs; hg amend -q --draft -m two; hg phase
  hg log -r . --stat -T 'json(diffstat)'
  hg share -q . ../s; hg -R ../s root --share-source -T json`,
  "[extensions]\namend =\nshare =\n",
);

transcriptTest(
  "--config-file ranks above the repository's hgrc and beneath --config",
  String.raw`hg init; mkdir d; printf '[a]\nb = repo\n' > .hg/hgrc; printf '[a]\nb = 1\nc = 1\n[alias]\nhere = root\n' > one
  printf '[a]\nb = 2\n' > two; hg config a --source --config-file one --config-file=two --config a.c=3
  hg --cwd d --config-file one here
  hg --cwd d --config-file ../one root # refused
  echo junk > two; hg --config-file two root # refused
  hg --config-f one root # refused
  hg --conf a.b=1 root # refused`,
);

transcriptTest(
  "two versions of a change are compared without their ancestors, and a union can put the other side first",
  String.raw`hg init; seq 20 > a; hg commit -qAm base; sed -i 2s/$/x/ a; hg commit -m old
  hg update -q 0; sed -i 19s/$/y/ a; change b upstream; sed -i 2s/$/z/ a; change c new
  hg diff --from 1 --to 3 --ignore-changes-from-ancestors
  hg update -q 1; sed -i 19s/$/q/ a; hg commit -m clash; hg diff --from 4 --to 3 --ignore-changes-from-ancestors -U0
  hg merge -q 3 -t :union-other-first; head -4 a
  printf '_f\n 1\n 2\n9\n 3\n 4\n' > f; hg add f; hg commit -m merge; sed -i s/4/5/ f; hg diff -pU0`,
);

transcriptTest(
  "verify checks the dirstate, and hooks can refuse a lock",
  `hg init; change a one; change b two; hg debugsetparents 0
  hg verify
  hg admin::verify -c working-copy 2>&1 | cat
  hg debugcheckstate # refused
  hg admin::verify -c working-copy.x # refused
  hg debugrebuilddirstate -r 0; hg add b; hg debugsetparents 1; hg verify -q
  hg bookmark mark --config hooks.prewlock='echo $HG_HOOKTYPE' --config hooks.prelock=false # refused`,
);

transcriptTest(
  "chainsaw-update gets to a clean checkout, whatever is in the way",
  `hg init source; cd source; change .hgignore ignored; change a one; change a two; cd ..; mkdir copy; touch copy/junk
  hg admin::chainsaw-update --rev 1 --source source --dest copy --initial-clone-minimal | tail -5; hg -R copy log -q
  touch copy/unknown copy/ignored; echo edit > copy/a; ln -s far:1 copy/.hg/wlock; ln -s far:1 copy/.hg/store/lock
  hg admin::chainsaw-update --rev 2 --source source --dest copy --no-purge-ignored; hg -R copy status -A`,
);

transcriptTest(
  "the bundle types v3 and streamv2",
  `hg init r; cd r; change a one; hg bundle -qa -t none-streamv2 ../stream; change a two; hg phase -fs
  hg bundle -a -t v3 ../third; hg debugbundle ../third; hg debugbundle --spec ../stream
  hg init ../s; hg -R ../s unbundle -q ../stream; hg -R ../s unbundle ../third; hg -R ../s phase :`,
);

comparisonTest("the internal changeset of Mercurial's shelf is not bundled", () => {
  const sandbox = new Sandbox("[format]\nuse-internal-phase = yes\n");
  sandbox.transcript("hg init; echo one > a; hg commit -qAm one; echo two > a; hg shelve", "mercurial7");
  expect(sandbox.attempt("hg bundle --hidden -a all.hg").output).toContain(
    "abort: cannot bundle internal changesets",
  );
});

test("chainsaw-update spares the current folder and its source", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init all/source; touch kept");
  for (const dest of [".", "all"])
    expect(
      sandbox.attempt(`hg admin::chainsaw-update --rev 0 --source all/source --dest ${dest}`).output,
    ).toContain("will not remove");
  expect(sandbox.run("ls -d kept all/source/.hg")).toBe("all/source/.hg\nkept\n");
});

test("annotate shows every range that is named", () => {
  const script =
    "hg init; seq 9 > a; seq 5 6 > b; hg commit -qAm one; hg annotate -L b,2:2 -L a,7:7 -L a,1:2";
  expect(new Sandbox().run(script)).toBe("0: 1\n0: 2\n0: 7\n0: 6\n");
});

test("what we lack is named, and is not taken for something else", () => {
  const sandbox = new Sandbox("[auth]\nsite.password = secret\n[experimental]\nxdiff = yes\n");
  const output = (line: string) => sandbox.attempt(line).output;
  sandbox.run("hg init");
  expect(output("hg censor --config extensions.censor=")).toMatch(
    /unknown command 'censor'\n.*which Amalgam lacks\)\n$/,
  );
  expect(output("hg debugdiscovery --te x")).toContain(
    "option --template is Mercurial's, and Amalgam lacks it",
  );
  expect(output("hg diff; hg status")).toBe("warning: experimental.xdiff has no effect in Amalgam\n");
  expect(output("hg config --check")).toContain("experimental.xdiff has no effect in Amalgam");
});
