import { dirname } from "node:path";
import { test } from "node:test";
import { createTestRepository } from "amalgam-hg/testing";

/** A public `base` and `main`, and the drafts `one`, `two` and `three` on top of `base`. */
async function stack(context, onMain = { main: "main\n" }) {
  const repo = await createTestRepository({
    extensions: [dirname(import.meta.dirname), "histedit", "rebase", "undo"],
    hgrc: "[alias]\nmarked = log -r 'reviewed()' -T '{desc|firstline}\\n'",
  });
  context.after(() => repo.close());
  await repo.commit("base", { shared: "a\nb\nc\nd\ne\n" });
  await repo.commit("main", onMain);
  await repo.hg("phase", "--public", ".");
  await repo.hg("update", "0");
  await repo.commit("one", { shared: "A\nb\nc\nd\ne\n" });
  await repo.commit("two", { two: "2\n" });
  await repo.commit("three", { three: "3\n" });
  return repo;
}

test("marks survive rebase, histedit and undo, and lapse when the change is altered", async (context) => {
  const repo = await stack(context, { shared: "a\nb\nc\nd\nE\n" });
  repo.write("../plan", "pick 4\npick 2\nroll 3\n");
  repo.write("../mixed", "pick 2\nroll 3\n");
  await repo.transcript(`
    $ hg review -r 2+3
    marked 2 changesets
    $ hg rebase -q -d 1
    $ hg histedit -q 2 --commands ../plan
    $ hg log -r 'reviewed(Test)' -T '{rev} {files} {reviewers}\\n'
    3 shared two Test <test@example.com>
    $ hg histedit -q 2 --commands ../mixed
    $ hg marked
    $ hg undo -q
    $ hg undo -q
    $ hg undo -q
    $ hg marked
    one
    two
    $ hg undo
    undid: review -r 2+3
    $ hg marked
    $ hg redo -q
    $ hg review -q
    $ hg commit -q --amend -m reworded
    $ hg log -r '. and reviewed()' -T '{desc}\\n'
    reworded
    $ echo more >> three
    $ hg commit --amend
    * has changed, and needs another review (glob)
    saved backup bundle to * (glob)
    $ hg marked
    one
    two
  `);
});

test("a push is refused for exactly its unreviewed changesets", async (context) => {
  const repo = await stack(context);
  await repo.transcript(`
    $ hg init ../server
    $ hg review -qr 2+4
    $ hg summary | tail -1
    review: 1 waiting
    $ hg push -qf ../server
    not reviewed: 3:* "two" (glob)
    abort: the push has changesets that await review
    (use 'hg review')
    [255]
    $ hg push -qr 2 ../server
    $ hg bundle -q --all ../all.hg
    $ hg push -q -r . ../server --config review.required=no
  `);
});

test("land stops at a conflict, and can be aborted or continued", async (context) => {
  const repo = await stack(context, { two: "theirs\n" });
  await repo.transcript(`
    $ hg land 1
    abort: * awaits review (glob)
    (use 'hg review')
    [255]
    $ hg review -qr 'draft()'
    $ hg land -q 1
    warning: conflicts while merging two! * (glob)
    unresolved conflicts * (glob)
    [1]
    $ hg update 0
    abort: land in progress
    (use 'hg land --continue' or 'hg land --abort')
    [255]
    $ hg abort -q
    $ hg marked
    one
    two
    three
    $ hg land -q 1
    warning: conflicts while merging two! * (glob)
    unresolved conflicts * (glob)
    [1]
    $ hg resolve -q --tool :other two
    continue: hg land --continue
    $ hg continue -q
    $ hg log -r '1::. - reviewed()' -T '{desc|firstline}\\n'
    main
    two
    $ hg log -r . -T '{join(splitlines(desc), "/")}\\n'
    three//Reviewed-by: Test <test@example.com>
  `);
});
