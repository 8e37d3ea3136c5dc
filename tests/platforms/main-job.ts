// The main job, which must print and store the same on every platform as Mercurial does on Linux.
import { expect, test } from "vitest";
import { type Platform, RUNS_ALL, transcriptOn } from "./support.ts";

/** Mercurial makes the history, so that only the commands under test cost a start of the platform's. */
const HISTORY = `
  made() { mkdir -p "$(dirname "$1")"; echo "$2" > "$1"; mercurial commit -qAm "$2"; }
  mercurial init r; cd r; made Dir/a one; made b two; mercurial update -q 0; made c three; made d four`;

const CHECK = String.raw`
  mercurial verify -q; mercurial status; mercurial log -G -T '{node} {phase} {desc|firstline} {files}\n'`;

const SHORT_SET = {
  "commit, rebase, histedit, merge, clone and push": String.raw`
    echo more >> Dir/a; echo e > Dir/E; hg commit -Am five
    hg rebase -d 1
    printf 'pick 4\npick 2\nroll 3\n' | hg histedit 2 --commands -
    hg clone -r 1 . ../copy
    hg update -q 1; echo other >> Dir/a; hg commit -m six
    hg merge; echo both > Dir/a; hg resolve -m; hg commit -m merge; rm Dir/a.orig
    hg push ../copy; mercurial -R ../copy verify -q; mercurial -R ../copy heads -T '{node}\n'`,
};

const THE_REST = {
  "tracking and update": `
    hg mv Dir/a Dir/Sub/moved; hg cp c Dir; hg rm d; echo n > new; hg status -C
    cd Dir; hg add ../new; hg status .; hg diff --git; hg commit -m moves; cd ..
    hg update 1; find . -name .hg -prune -o -print | sort
    hg update tip; echo local >> c; hg update 3; hg diff --git; hg revert --all; cat c.orig; rm c.orig
    echo x > b; hg update 1; hg purge --no-confirm; hg update -C null; ls
    hg update -q tip; hg tag v1; hg bookmark work; hg commit --amend -m tagged; hg annotate Dir/Sub/moved`,
  "a rebase that stops, is aborted and goes on": `
    made b clash; made e five
    hg rebase -d 1; hg rebase --abort; hg status
    hg rebase -d 1; echo both > b; hg resolve -m b; hg rebase --continue; rm b.orig`,
  "a histedit that stops": String.raw`
    made e five
    printf 'edit 2\ndrop 3\npick 4\n' | hg histedit 2 --commands -
    echo edited > c; hg commit -m edited; hg histedit --continue
    hg unbundle -q .hg/strip-backup/*; hg graft 1; hg backout . -m back`,
  "shelve, rollback and a revlog that splits": `
    echo shelved >> c; hg shelve; hg update -q 1; hg update -q 3; hg unshelve; hg commit -m again
    hg rollback; hg commit -m anew
    seq 100000 | sort -R --random-source=/bin/sh > c; hg commit -m large; echo end >> c; hg commit -m larger
    hg commit --amend -m largest; hg debugstrip -r .`,
  "clone, pull and bundles": `
    hg clone . ../whole; hg clone --pull -r 1 . ../part; hg -R ../part incoming -q; hg -R ../part pull -u
    hg bundle --all ../all.hg; hg clone ../all.hg ../unpacked; hg archive -r 1 ../files; ls -A ../files
    cd ../whole; echo w > w; hg commit -qAm pushed; hg outgoing -q; hg push; mercurial verify -q; cd ../r`,
  "push and clone over HTTP": String.raw`
    mercurial init ../far; mercurial -R ../far serve -d -a 127.0.0.1 -p 0 --print-url --pid-file $PLAIN/pid --config web.push_ssl=no --config 'web.allow-push=*' > $PLAIN/url
    url=http://127.0.0.1:$(sed 's/.*://' $PLAIN/url); hg push -qf $url; hg clone -q $url ../near; kill $(cat $PLAIN/pid)
    mercurial -R ../near verify -q; mercurial -R ../near log -T '{node}\n'`,
};

export function testMainJob(platform: () => Platform, define = test) {
  for (const [name, lines] of Object.entries({ ...SHORT_SET, ...(RUNS_ALL ? THE_REST : {}) })) {
    define(name, () => {
      const expected = transcriptOn({ prelude: "", program: "mercurial7" }, HISTORY + lines + CHECK);
      expect(expected).not.toMatch(/unknown command|not found|parse error/);
      expect(transcriptOn(platform(), HISTORY + lines + CHECK)).toBe(expected);
    });
  }

  define("undo brings back the changesets and the edits", () => {
    const state =
      "mercurial log -T '{node}\\n' -r 'sort(all(), node)'; mercurial id -i; mercurial diff --git";
    const lines = `${HISTORY}; echo edit >> c; (${state}) > $PLAIN/before
      hg commit -qm five; hg rebase -q -d 1; hg undo -q; hg undo -q; (${state}) | cmp - $PLAIN/before && mercurial verify -q && echo same`;
    expect(transcriptOn(platform(), lines, "undo =\n")).toMatch(/ echo same\nsame\n$/);
  });
}
