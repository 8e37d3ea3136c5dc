import { expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";

const HGRC = String.raw`[extensions]
fix =
[fix]
upper:command = sed -e ''
upper:linerange = -e '{first},{last}s/.*/\U&/'
upper:pattern = set:**.txt
`;
const MARKERS = "[experimental]\nevolution = all\n";

const STACK = String.raw`
  hg init r; cd r; printf 'a\nb\nc\nd\ne\n' > f.txt; echo same > g.txt; echo x > plain; hg commit -qAm base; hg phase -p .
  sed -i 1s/a/aa/ f.txt; hg commit -m one; hg mv g.txt h.txt; hg mv plain renamed; echo more >> h.txt; chmod +x h.txt; hg commit -m "two, after $(hg id -ir 1)"
  hg update -q 0; hg branch -q side; sed -i 5s/e/ee/ f.txt; hg cp g.txt k.txt; ln -s f.txt link.txt; hg commit -qAm side --secret
  hg merge -q 2; hg commit -m merge; hg bookmark mark; sed -i 3s/c/cc/ f.txt
`;

transcriptTest(
  "fixes the changed lines of a stack with a merge, renames and uncommitted changes",
  String.raw`${STACK}
  hg fix -r 1 # refused
  hg fix -s 0 # refused
  hg fix -s 1 -w # refused
  hg fix -s 'draft() + secret()'; graph; hg log -r 1: -T '{file_copies} {files}\n'; cat *.txt; hg status
  hg fix -w --base null --config fix.maxfilesize=11; cat f.txt
  hg fix --all --whole f.txt; graph; hg cat -r 1 f.txt; hg status`,
  HGRC,
);

transcriptTest(
  "orders tools, passes on their metadata and failures, and leaves an unfixed working copy where it is",
  String.raw`${STACK}
  printf '{"n":[1,null,"s"]}\0' > ../head
  printf '[fix]\nlast:command = cat ../head -; echo {basename} >&2\nlast:pattern = f.txt\nlast:priority = -1\nlast:metadata = true\n[worker]\nenabled = no\n' > .hg/hgrc
  hg fix -r 4 --config hooks.postfixfile='echo $HG_REV $HG_PATH $HG_METADATA' --config hooks.postfix='echo $HG_WDIRWRITTEN $HG_METADATA "$HG_REPLACEMENTS"'; graph; hg status
  hg fix -w --config fix.upper:command='exit 3;' --config fix.failure=abort # refused
  hg fix -r 'wdir()' --config fix.upper:command='exit 3;' --config fix.last:command=cat --config fix.odd:command=cat; cat f.txt
  mkdir bin; printf '#!/bin/sh\necho own\n' > bin/own; chmod +x bin/own
  hg fix -r 1 --config fix.upper:command=own --config fix.extra-bin-paths=bin --config fix.last:enabled=no; graph`,
  HGRC + MARKERS,
);

test("fix is one operation, which a hook can refuse and undo takes back with the uncommitted changes", () => {
  const sandbox = new Sandbox(`${HGRC}[extensions]\nundo =\n`);
  sandbox.run(SHORTHANDS + STACK);
  const state = () => sandbox.run(`${SHORTHANDS} cd r; graph; hg diff`);
  const before = state();
  expect(sandbox.attempt("cd r; hg fix --all --config hooks.postfix=false").status).toBe(40);
  expect(state()).toBe(before);
  sandbox.run("cd r; hg fix -q --all");
  expect(state()).toContain("+CC");
  sandbox.run("cd r; hg undo");
  expect(state()).toBe(before);
});

test("fix runs tools side by side, keeps a file's name as text, and spares what was saved meanwhile", () => {
  const sandbox = new Sandbox(`[extensions]\nfix =\n[worker]\nnumcpus = 2\n[fix]\nt:pattern = **\n`);
  const name = `a'b" $(touch hit);c`;
  const output = sandbox.run(String.raw`hg init r; cd r; touch one two; hg add -q
    hg fix -w --config 'fix.t:command=touch ../{basename}; for n in $(seq 500); do test -e ../one -a -e ../two && exec echo met; sleep 0.02; done'
    cat one two
    hg fix -w one --config 'fix.t:command=echo typed > one; echo fixed'; cat one
    hg forget one two; touch '${name.replace("'", "'\\''")}'; hg add -q a* 2>/dev/null
    cat >> .hg/hgrc <<'END'
[fix]
t:command = printf '%s\\n' {rootpath} '<{rootpath}>' "<{basename}>" {rootpath|strip}
END
    hg fix -w; cat a*; test ! -e hit`);
  expect(output).toBe(
    `met\nmet\nnot fixing one: it was changed while the tools ran\ntyped\n${name}\n<${name}>\n<${name}>\n${name}\n`,
  );
});

test("fix spares the stand-ins of large files, and checks out nothing that is left out", () => {
  const sandbox = new Sandbox(
    "[extensions]\nfix =\nsparse =\nlargefiles =\n[fix]\nt:command = tr a-z A-Z\nt:pattern = **\n",
  );
  const output = sandbox.run(`hg init r; cd r; for name in in out big; do echo $name > $name; done
    hg add -q --large big; hg commit -qAm one; hg debugsparse -X out; echo more >> in; echo bigger > big
    hg fix -qs .; hg status; cat big in; hg cat out; test ! -e out`);
  expect(output).toBe("M big\nM in\nbigger\nIN\nMORE\nOUT\n");
});
