import { expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = `[extensions]
patchbomb =
notify =
[email]
from = Zoë <zoe@example.com>
method = ./sendmail
`;

/** `steady` takes out what differs from one run to the next, and the version. */
const START = String.raw`
  export HGHOSTNAME=host
  steady() { sed -E 's/={15}[0-9]+==/BOUNDARY/; /^User-Agent/d; s/^(From \S+) ... ... .*/\1/; s/^(Message-Id: <hg.[0-9a-f]{12})\..*/\1/; s/^Date: .* 20[0-9][0-9] .*/Date: now/'; }
  hg init r; cd r; printf '#!/bin/sh\necho "$@" >> ../out; cat >> ../out\n' > sendmail; chmod +x sendmail
  echo one > a; hg add a; hg commit -m 'First...'
  echo zwölf >> a; printf 'Grüße\n\nDetails\n\nand more' | hg commit -l - -u 'Bob <bob@example.com>'
`;

transcriptTest(
  "hg email writes what Mercurial writes",
  `${START}
  echo Hallö > ../intro
  hg email -r 0:1 --date '60 0' -t 'Änne <a@bücher.example>, b@example.com' -c c --bcc d --reply-to e -s Sü --desc ../intro --flag V2; steady < ../out
  hg email -r 0:1 --date '60 0' -t a -c '"B, C" <b@example.com>' --bcc d -a -d --git --in-reply-to x@y -m ../box; steady < ../box
  hg email 1 --date '60 0' -f f -t a -c b --plain -n --config diff.noprefix=1 --config diff.unified=0 | steady
  hg email 0 --date '60 0' -f f -t a -c b -i --body -n | steady
  hg email 0 --date '60 0' -f f -t a -c b -s Intro --intro -d -n --config patchbomb.publicurl=. --config patchbomb.flagtemplate='{flags % "<{flag}>"}' --flag A | steady
  hg email 0 --date '60 0' -f f -t a -c b -s Intro --desc ../intro -d -n | steady
  hg email -r 0 --config 'patchbomb.publicurl=$HOME/missing' 2>&1 | cut -c 1-20 # refused
  hg clone -qU -r 0 . ../other; hg update -q 0; echo b > b; hg commit -qAm Beside b; hg email -o ../other -n -t a -c b | grep ^Subject
  hg email -r 0 1 # refused
  hg email -r 0 # refused
  hg email -r 0 --config email.method=smtp # refused
  printf '#!/bin/sh\\ncat > /dev/null; exit 1\\n' > failing; chmod +x failing
  hg email -r 0 -t a -c b --config email.method=./failing # refused`,
  HGRC,
);

transcriptTest(
  "notify writes what Mercurial writes",
  String.raw`${START}
  hg init ../s; cp sendmail ../s; cd ../s
  pull() { event=$1; shift; hg pull -q ../r --config hooks.$event=python:hgext.notify.hook "$@" | steady; hg rollback -q; }
  pull incoming -r 0 --config notify.maxdiff=4 --config notify.domain=example.org --config notify.maxsubject=20
  hg -R ../r bundle -q -a ../bundle --config hooks.outgoing=python:hgext.notify.hook --config notify.sources=bundle --config notify.maxdiff=0 --config notify.diffstat=no | steady | head -n 14
  pull changegroup --config notify.test=no --config notify.maxdiffstat=0 --config email.charsets=utf-8 --config notify.strip=99 --config notify.maxdiff=0 --config notify.template='X-Rev: {rev}\n\n{webroot} {desc}\n'; steady < ../out
  printf %s 'changeset = "Subject: {rev}\nFrom: f\n\n{webroot}\n"' > ../style
  pull incoming -r 0 --config notify.style=../style --config notify.messageidseed=x --config notify.domain=d | tr -d '\n '
  pull changegroup --config notify.sources=serve`,
  `${HGRC}[notify]\nsources = pull\nstrip = 99\n[usersubs]\nall = */s, x\nnone = */t\n[reposubs]\n*#user(bob) = Fan <fan@example.com>, friend\n`,
);

test("what people wrote never becomes a header or an option", () => {
  const sandbox = new Sandbox(`${HGRC}[usersubs]\nreader = *\n`);
  const output = sandbox.attempt(String.raw`${START}
    echo three >> a; printf 'Summary\rX-Forged: 1\nX-Forged: 2\n\nX-Forged: 3' | hg commit -l - -u "$(printf 'Eve\rX-Forged: 4 <eve@example.com>')"
    hg email -r . -t "$(printf 'a\nX-Forged: 5')" -c b
    hg email -r . -t=-oQ/tmp --to=-oQ -c b
    ls ../out
    hg email -q -r . -t a -c b --flag "$(printf 'v2\nX-Forged: 6')" --in-reply-to "$(printf 'x\nX-Forged: 7')"
    hg bundle -q --base 1 ../bundle --config hooks.outgoing=python:hgext.notify.hook --config notify.sources=bundle \
      --config notify.test=no --config notify.template='Subject: {desc}\nFrom: {author}\nX-Last: yes\n\ntext\n'
    grep -a -e '^-f' -e '^X-Last' -e '^Subject' ../out
    echo forged $(sed -n '/^-f/,/^$/p' ../out | tr '\r' '\n' | grep -ac '^X-Forged')`).output;
  expect(output).toContain(String.raw`abort: invalid email address: a\nX-Forged: 5`);
  expect(output).toContain("abort: invalid email address: -oQ\n(sendmail would take it for an option)");
  expect(output).toMatch(/ls: .*No such file/);
  expect(output).toContain(`-f zoe@example.com a b
Subject: [PATCH v2 X-Forged: 6] Summary
-f eve@example.com reader
X-Last: yes
Subject: Summary X-Forged: 1 X-Forged: 2 X-Forged: 3
forged 0
`);
});
