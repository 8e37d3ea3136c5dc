import { comparisonTest } from "../support/compare.ts";
import { expectSameAnswers, repositoryWith, VARIED_HISTORY } from "./history.ts";

comparisonTest("log chooses the changesets that Mercurial does", () => {
  const choices = [
    ...["-f", "--follow-first", "-f d/c", "-f g2", "-f d", "-f missing", "-f untracked", "-fr 'wdir()' g2"],
    ...["d", "a -X a", "--removed d/e/f", "-I 'set:added()' 'glob:d/**'", "-b stable -b 7 -M", "-B three -m"],
    ...["-k BUG -k é", "-u bob -u carol -d '>1970-01-30'", "-P 3 -l 3", "-l 0"],
  ];
  const sandbox = repositoryWith(`${VARIED_HISTORY}\ntouch untracked`);
  expectSameAnswers(
    sandbox,
    choices.map((choice) => `hg log -T '{rev} ' ${choice}`),
  );
});

comparisonTest("log shows graphs, patches and line ranges as Mercurial does", () => {
  expectSameAnswers(repositoryWith(VARIED_HISTORY), [
    "hg log -G -v -C --color=debug",
    "hg log -G -p --stat --git -r '1 + 2 + 5'",
    "hg log -qp -r 1",
    "hg log -fp d/c",
    "hg log -fp -L a,4:5 -T '{rev}\\n'",
    "hg log -f -L a,1:99",
    "hg log -G -T '{rev}' --config command-templates.graphnode='{phaseidx}' --config experimental.log.topo=1",
    "hg log -qr \"$(hg log --hidden -r 11 -T '{node|short}')\" --config experimental.directaccess=1",
  ]);
});
