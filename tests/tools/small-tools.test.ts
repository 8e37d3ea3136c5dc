import { existsSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";

const enabling = (names: string) => `[extensions]\n${names.replaceAll(/\w+ ?/g, "$&=\n")}`;

transcriptTest(
  "automv records renames among the committed files, and close-head and children leave the working copy alone",
  `hg init r; cd r; seq 100 > a; seq 200 300 > b; seq 400 500 > c; hg commit -qAm one
  mv a x; echo >> x; mv b y; mv c z; hg addremove -qs 0; hg commit -vm two a x
  hg commit -m three b y --no-automv; hg commit -m four --config automv.similarity=101 # refused
  hg commit --amend -m four; hg log -T '{node|short} {file_copies}\\n'
  hg update -q 1; change x side; hg children -r 1 -T '{rev}\\n'; hg children -r 2 x; hg children -r null -q
  hg close-head -m close 1 2 # refused
  hg close-head 2 # refused
  hg closeheads -m close -u other -d '5 0' -r 2 3; graph`,
  enabling("automv children closehead"),
);

transcriptTest(
  "churn counts lines and changesets by any key",
  String.raw`hg init r; cd r; mkdir d; seq 30 > d/a; printf '\0' > bin; hg commit -qAm one -u 'É <e@example.com>' -d '2001-02-03 23:30 -0500'
  sed -i 3,9d d/a; printf x > b; hg commit -qAm two -u b; hg update -q 0; hg cp d/a c; hg commit -qm copy -u 'c = d'; hg merge -q; hg commit -m merge -u m
  hg rm d/a; hg commit -m remove -u b; printf 'c = d = b\nlonely\n' > ../aliases
  hg churn -v; hg churn -c -T '{author|person}' -s; hg churn --diffstat --aliases ../aliases --color=debug
  hg churn -f '%Y %H' -r 0:1; hg churn -d '<2000' -X b; hg churn d/a; hg churn -r 'none()'; mkdir d; cd d; hg churn .`,
  enabling("churn"),
);

transcriptTest(
  "fetch updates, merges, or stops at a conflict",
  `hg init a; cd a; change f 1; hg clone -q . ../b; change g 2; cd ../b; hg fetch; hg fetch
  change h 3; (cd ../a; change i 4); echo dirty > f; hg fetch # refused
  hg revert -qC f; hg fetch --switch-parent -m merged -u other; graph
  change f ours; (cd ../a; change j 5; change f theirs); hg fetch -r 3 -m first; hg fetch; hg resolve -l
  hg update -qC 7; hg fetch # refused
  hg update -qC tip; hg fetch # refused`,
  enabling("fetch"),
);

transcriptTest(
  "show draws work, stacks and bookmarks",
  `hg init r; cd r; hg show bookmarks; hg show work; change a 0; change a 1; hg update -q 0; change a 2; change a 3; hg phase -p 'all()'
  hg update -q 0; hg branch -q b; change a 4; change a 5; hg tag -l t; change a 6; hg update -q 5; change a 7; hg bookmark one long-name
  hg show work --color=debug; hg show stack; hg update -q 4; hg show stack --color=debug --config extensions.rebase=
  hg show bookmarks; hg show bookmarks -Tjson; hg --config commands.show.aliasprefix=s,x xwork -T '{rev} {nodelen}'
  hg --config commands.show.aliasprefix=s --config alias.swork=id swork
  hg show nothing # refused
  HGPLAIN=1 hg show work # refused`,
  enabling("show"),
);

transcriptTest(
  "schemes stand for locations",
  `hg init -q top; hg init top/r; cd top/r; change a 1; cd ../..; export HERE=$PWD
  hg clone -q near://top/r c; hg log -q -R part://top/r; cd c; hg paths; hg pull; change a 2; hg push part://top/r
  hg debugexpandscheme gcode://a/b/c; hg debugexpandscheme part://a/b; hg debugexpandscheme other://a
  hg incoming near:top # refused`,
  `${enabling("schemes")}[schemes]\nnear = file:$HERE/\npart = near://{1}/\n`,
);

transcriptTest(
  "remotenames follows clones, pulls and pushes, with or without the extension",
  String.raw`hg init a; cd a; change f 1; hg bookmark -i one; hg branch -q b; change f 2; hg bookmark -i two; cd ..
  hg clone -q --pull a c; hg clone -q --pull a d --config extensions.remotenames=! --config experimental.remotenames=1; cat -v d/.hg/logexchange/*
  cd c; hg log --color=debug -r 'remotebookmarks("re:o$")'; hg bookmark -qd one; hg update -q one; hg bookmarks
  hg update -q default/b; change f 3; hg bookmark -f two; hg push -q; hg pull -q ../d --config paths.other=$(cd ../d; pwd); cat -v .hg/logexchange/*
  hg log -T '{rev} {remotenames|json} {remotebranches % "<{remotebranch}>"} {hoistednames}\n' --config remotenames.hoistedpeer=other
  hg log -r 'remotenames()' -T '{rev} {namespaces}\n' --config remotenames.bookmarks=no; hg log -qr 'named(remotebranches)'
  hg log -r 'remotebranches(b)' # refused`,
  enabling("remotenames"),
);

comparisonTest.skipIf(!existsSync("/usr/bin/gpg-agent") && !process.env.CI)(
  "signatures of either program are read alike by both",
  () => {
    const sandbox = new Sandbox(enabling("gpg"));
    onTestFinished(() => void sandbox.attempt("gpgconf --kill gpg-agent"));
    const signed = sandbox.run(`${SHORTHANDS}
      gpg --batch --passphrase '' --quick-generate-key 'Signer <s@example.com>' ed25519 2>/dev/null
      gpg --check-trustdb 2>/dev/null
      hg init r; cd r; change a 1; change a 2; echo dirty > a; hg sign 0 1; hg sign --local -k s@example.com 1
      hg log -r . -T '{files}: {desc}\\n'; hg sign --no-commit 0; hg sign 2>&1 || hg revert -qC .hgsigs
      hg sign -k nobody 2>&1 | tail -1; hg status`);
    expect(signed).toMatchInlineSnapshot(`
      "signing 0:0a739cd8db1d
      signing 1:512f620bca36
      signing 1:512f620bca36
      .hgsigs: Added signature for changeset 0a739cd8db1d
      Added signature for changeset 512f620bca36
      signing 0:0a739cd8db1d
      abort: working copy of .hgsigs is changed 
      (please commit .hgsigs manually)
      abort: error while signing
      M a
      "
    `);
    sandbox.run(
      `cd r; hg update -qC 1; hg sign -q; sed -n "1s/^[0-9a-f]*/$(hg log -r 2 -T {node})/p" .hg/localsigs > ../bad
      cat ../bad >> .hg/localsigs
      gpg --with-colons -k | awk -F: '/^fpr/ { print "[gpg]\\n" $10 " = trusted" }' > .hg/hgrc`,
      "mercurial7",
    );
    const reading =
      "cd r; hg sigs; hg sigcheck 1; hg sigcheck 2; hg sigcheck 3; mkdir -pm700 ../none; GNUPGHOME=../none hg sigcheck 0";
    const expected = sandbox.run(reading, "mercurial7");
    expect(expected).toMatch(/Bad signature.*Signer <s@example.com> \(trusted\).*Unknown key ID/s);
    expect(sandbox.run(reading)).toBe(expected);
  },
);
