import { existsSync } from "node:fs";
import { getPriority } from "node:os";
import { expect, test } from "vitest";
import { AMALGAM, MERCURIAL, PROJECT_ROOT } from "../support/sandbox.ts";
import { ResidentSandbox } from "./support.ts";

const EVERYDAY = String.raw`
  h init repo; cd repo; mkdir d; seq 30000 > d/long; printf 'a\0b' > binary; odd=$(printf 'caf\351 \\n\n.')
  (umask 027; h commit -Am "it's \"$(printf 'two\n\\lines $x')\" é"; stat -c %a .hg/dirstate)
  cd d; h log -v; h cat long | cksum; h cat ../binary | od -c; h cat long | head -1; cd ..
  h cat d/long >/dev/full
  { h root; echo between; h cat missing d/long binary; echo after; } > ../both 2>&1; cksum < ../both; head -3 ../both
  h unknown-command 2>/dev/null
  h log -r '' -T '' "$odd" 2>&1 | od -c
  ODD=$odd TZ=Asia/Tokyo h log -T '{date|localdate|isodate}\n' --config hooks.post-log='printf %s "$ODD" | od -c; exit 3'
  h log -T '{date|localdate|isodate}\n' --config hooks.pre-log='echo "[$ODD]" $HG_ARGS >&2; read x; echo $x' < d/long
  h status --config hooks.pre-status='kill -TERM $$'
  echo more >> d/long; seq 20000 | h commit -l -; h log -r . -T '{desc}' | cksum
  echo more >> d/long; printf 'y\ny\nfor the editor\n' | HGEDITOR='cat >' h commit -i --config ui.interactive=1 | tail -2
  h log -r . -T '{desc}\n'; echo message > ../m; echo more >> d/long; h commit -l /dev/fd/7 7< ../m
  printf '[alias]\npiped = commit -l "/dev/stdin"\nvia = piped\nquit = !exit 130\n' > .hg/hgrc; h quit
  echo more >> d/long; echo through aliases | h via; h log -r . -T '{desc}\n'
  printf '[defaults]\ncat = -o /dev/stdout\n' > .hg/hgrc; h cat binary | od -c; : > .hg/hgrc
  printf '[a]\nb = c\n' | (export HGRCPATH=/dev/stdin; h config a)
  h clone -q -e 'sh -c '\''echo banner >&2; eval "$2"'\'' -' ssh://host/$PWD ../copy; h -R ../copy log -q
  cd ..; rm -rf repo copy
`;

test("both clients do what hg does by itself", () => {
  const sandbox = new ResidentSandbox();
  const through = (program, lines = EVERYDAY) =>
    sandbox.transcript(`h() { ${program} "$@"; }\n${lines}`).replace(/^.*\n/, "");
  const alone = through("hg");
  expect(alone).toContain("abort: No space left on device");
  expect(sandbox.pool.workers()).toEqual([]);
  expect(through("hgc")).toBe(alone);
  if (existsSync("/bin/bash")) expect(through(`bash --posix ${AMALGAM}c`)).toBe(alone);
  expect(sandbox.pool.workers()).toHaveLength(1);

  sandbox.run("nice hgc version");
  expect(sandbox.pool.workers()).toHaveLength(process.platform === "linux" && getPriority() < 19 ? 2 : 1);

  const parent = `hg --config hooks.pre-version='ps -o args= $PPID; exit 1' version`;
  const output = sandbox.transcript(`unset HGRESIDENT; printf '[cmdserver]\\nresident = yes\\n' >> $HGRCPATH
    ${parent}
    HGRESIDENT=no ${parent}`);
  expect(output).toMatch(/\n\/bin\/sh \S+hgc .*\nabort: pre-version.*\n\[40\]\n.*\nnode \S+hg /);
});

test("sees at once a changed hgrc, extension or library, and Mercurial's work", () => {
  const output = new ResidentSandbox().run(String.raw`
    hgc init; echo 1 > a; hgc commit -qAm first; hgc log -T '{desc}\n'
    for n in 2 3; do
      ${existsSync(MERCURIAL) ? MERCURIAL : "hg"} commit -q --amend -m "text $n"; hgc log -T '{rev} {desc}\n'
    done
    mkdir -p ../e/node_modules/library; echo '{}' > ../e/node_modules/library/package.json
    library() { echo "module.exports = '$1'" > ../e/node_modules/library/index.js; }
    extension() { echo "module.exports = { setup() { console.log('$1', require('library'), process.env.V); $2 } }" > ../e/index.js; }
    library one; extension first; printf '[extensions]\ne = %s\n' "$HOME/e" > .hg/hgrc
    V=1 hgc status; extension second; hgc status; library two; hgc status
    extension third 'setInterval(() => console.log("stray"), 1)'; hgc status | head -1
    extension fourth 'process.exit(7)'; hgc status || echo $?
    : > .hg/hgrc; hgc log -T '{rev}\n'`);
  expect(output.split("\n")).toEqual([
    ...["first", "0 text 2", "0 text 3", "first one 1", "second one undefined", "second two undefined"],
    ...["third two undefined", "fourth two undefined", "7", "0", ""],
  ]);
});

test("keeps no decoded text past a strip or damage", () => {
  const sandbox = new ResidentSandbox();
  const look = "h log -T '{desc}' -p -r 0:; h annotate a; h cat a";
  const [warm, alone] = ["hgc", "hg"].map(
    (program) => `(h() { ${program} "$@" || echo $?; }; exec 2>&1; ${look})`,
  );
  const compare = `${warm} > ../first; ${warm} > ../warm; ${alone} | diff - ../warm; cmp ../first ../warm`;
  sandbox.run(`hgc init; hgc debugbuilddag +1500; hgc update -q; seq 100 > a; hgc commit -qAm start
    for n in 1 2 3; do echo $n >> a; hgc commit -m $n; done; ${compare}
    hg debugstrip -q 'parents(tip)'; for n in 4 5; do echo $n >> a; hg commit -m $n; done; ${compare}
    printf XXXX | dd of=.hg/store/data/a.i bs=1 seek=100 conv=notrunc 2>/dev/null; ${compare}; grep abort ../warm`);
});

test("replaces a worker that is dead or stale, and never runs a command twice", () => {
  const sandbox = new ResidentSandbox();
  const output = sandbox.run(`
    mkdir ../copy; cp -a ${PROJECT_ROOT}/bin ${PROJECT_ROOT}/dist ../copy; hgc() { $HOME/copy/bin/hgc "$@"; }
    worker() { sed 's/.*-//' ../workers; }; look() { ls $HGRESIDENTDIR > ../workers; }
    hgc init; look; first=$(worker); touch ../copy/dist/program.dat; hgc branch; look
    [ "$(worker)" != $first ] && echo upgraded
    kill -KILL $(worker); hgc branch; look; wc -l < ../workers
    hgc branch other --config hooks.pre-branch="echo ran >> ../runs; kill -KILL $(worker)" || echo $?
    cat ../runs; hgc branch --config cmdserver.idletimeout=0
    while [ -n "$(ls $HGRESIDENTDIR)" ]; do sleep 0.1; done
    chmod g+w $HGRESIDENTDIR; hgc branch`);
  expect(output.replace(sandbox.pool.folder, "POOL")).toBe(`default
upgraded
default
1
abort: the resident server ended in the middle of the command
(it was not run again: see what it did with 'hg summary')
255
ran
default
warning: no resident server: POOL is not a folder of your own that others cannot enter
(remove it, or name another in HGRESIDENTDIR)
default
`);
});

test("runs commands side by side, and passes signals on", () => {
  const output = new ResidentSandbox().run(String.raw`
    hgc init; echo 1 > a; hgc add a
    hgc commit -m one --config hooks.pretxncommit='hgc log -T "inner {desc}\n"'
    for n in $(seq 12); do
      for turn in 1 2 3; do hgc status -a --config hooks.pre-status="echo $n-$turn >> ../runs"; done &
    done; wait; sort ../runs | uniq -u | wc -l
    echo 2 > a
    for signal in INT KILL; do
      hgc commit -m two --config hooks.pretxncommit="kill -$signal \$PPID" || echo $?
    done
    hgc recover --config ui.timeout.warn=-1; hgc log -T '{desc}\n'; hgc status`);
  expect(output.replace("Killed\n", "")).toBe(`inner one
36
transaction abort!
rollback completed
interrupted!
255
137
rolling back interrupted transaction
(verify step skipped, run \`hg verify\` to check your repository content)
one
M a
`);
});
