import { expect } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";

comparisonTest("options are spelled as in Mercurial", () => {
  expectSameAsMercurial(`
    hg init a; cd a; echo 1 > f; echo 2 > ./-g; hg commit -qAm -x
    hg --verb --no-verbose log --templ='{desc}\\n' -l1
    hg status -An -- -g
    hg status --no-all --no 2>&1 | head -1 # refused
    hg status --all=1 2>&1 | head -1 # refused
    hg status --rev 2>&1 | head -1 # refused
    hg -x status # refused
    hg root extra 2>&1 | head -1 # refused
    hg --conf a.b=c root # refused
    hg -qR . root # refused
    HGPLAIN=+strictflags hg root --config a.b=c # refused
    hg --cwd missing root # refused
    hg -R missing root # refused
    cd ..; hg status # refused
    hg status -A a/f
    hg -R a init b
    hg statsu # refused
    hg --config ui.strict=1 stat 2>&1 | head -1 # refused
    hg -R --debugger serve --stdio # refused
  `);
});

comparisonTest("aliases and defaults expand as in Mercurial", () => {
  const hgrc = `[alias]
show = log -T '$2 {$1}\\n' -r
twice = show rev number
status = status --clean
names = status --no-status
say = !printf '[%s]' $0 "$@" $$HG_ARGS; exit 3
loop = loop
open = log "
[defaults]
identify = -n
`;
  expectSameAsMercurial(
    `
    hg init; echo 1 > f; hg commit -qAm one
    hg show desc is 0
    hg show desc # refused
    hg twice 0
    hg names
    hg status
    hg st
    hg say 'a b' --cwd . -x
    hg loop # refused
    hg open # refused
    hg id
    HGPLAIN=1 hg id -i
  `,
    hgrc,
  );
});

comparisonTest("an extension's labels have the colours that it declares, unless the user has others", () => {
  const transcript = expectSameAsMercurial(
    `
    hg init
    hg debugcolor --style --color always | grep -E 'absorb|histedit|rebase' | tr -s ' '
    hg debugcolor --style --color always --config color.rebase.rebased=cyan | grep rebased | tr -s ' '
  `,
    "[extensions]\nabsorb =\nhistedit =\nrebase =\n",
  );
  expect(transcript).toContain("33mabsorb.description");
});

comparisonTest("hooks get Mercurial's variables, order and power to refuse", () => {
  const hgrc = `[hooks]
pre-root = env | grep -E '^HG(_|PLAIN)' | sort
post-root = echo $HG_RESULT; exit 2
fail-cat = echo failed $HG_PATS
commit.late = echo late $HG_HOOKNAME $HG_NODE
commit.early = echo early $HG_HOOKTYPE
priority.commit.early = 1
pretxncommit = hg log -r tip -T '{desc}\\n' | grep -v bad
`;
  expectSameAsMercurial(
    `
    hg init; mkdir sub; cd sub; echo 1 > f
    hg root -T "it's\\n"
    hg commit -qAm bad # refused
    hg commit -vAm good
    hg cat -r missing f # refused
    hg --config hooks.pre-status='kill $$' status # refused
  `,
    hgrc,
  );
});

comparisonTest("settings are layered and listed as in Mercurial", () => {
  expectSameAsMercurial(`
    hg init; printf '[x]\\na = 1\\nb = 2\\n  more\\n%%include more.rc\\n[ui]\\ntweakdefaults = 1\\n' > .hg/hgrc
    printf '[x]\\n%%unset a\\nc = 3\\n' > .hg/more.rc
    hg config x diff
    hg config --source x.c --config x.c=4
    hg config x.b -T json
    HGRCSKIPREPO=1 hg config x
    hg --config ui.quiet=perhaps root # refused
    echo '  broken' > .hg/more.rc; hg root # refused
  `);
});

comparisonTest("bytes that are not UTF-8 pass through arguments, folders and hooks", () => {
  expectSameAsMercurial(`
    name=$(printf 'caf\\351'); hg init $name; cd $name; echo 1 > $name
    hg add $name; hg status
    hg --config alias.say='!echo $1 "$PWD" $WORD' say $name
    WORD=$name hg --config hooks.pre-status='echo $WORD $HG_PATS' status $name
    hg --encoding latin-1 commit -m $name; hg log -T '{desc}\\n'
  `);
});

comparisonTest("color is chosen as in Mercurial", () => {
  expectSameAsMercurial(`
    hg init; echo 1 > f
    hg status --color=always
    hg status --config ui.color=yes
    hg status --color=debug
    hg status --color=always --config color.status.unknown='red_background italic'
    HGPLAIN=1 hg status --color=always
    hg cat -r 9 f --color=always
    hg add --color=debug . missing
  `);
});
