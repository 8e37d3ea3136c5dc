import { expectTranscript, gitSandbox, gitTest } from "./support.ts";

gitTest("undo and rollback take back what a pull has seen", () => {
  expectTranscript(
    gitSandbox("undo =\nshare =\n"),
    String.raw`
    $ upstream gone x gone; upstream fix f fix; hg clone -q origin.git work; cd work
    $ names() { hg tags -q | LC_ALL=C sort | xargs; hg log -r default/fix -T '{desc}\n'; }
    $ git -C ../origin.git branch -qD gone; git -C ../other branch -qD gone; upstream gone/again x again; upstream fix f theirs; git -C ../origin.git tag -a v1 -m one main
    $ hg pull -q; hg undo -q; names; git --git-dir .hg/git for-each-ref --format '%(refname) %(subject)'
    default/fix default/gone default/main tip
    fix
    refs/remotes/default/fix fix
    refs/remotes/default/gone gone
    refs/remotes/default/main first
    $ hg redo -q; names; hg undo -q; hg update -q fix; hg commit -q --amend -m mine; hg push -qf
    default/fix default/gone/again default/main tip v1
    theirs
    abort: branch 'refs/heads/fix' changed on the server, please pull and merge before pushing
    [255]
    $ cp -R ../origin.git ../twin.git; hg pull -q default ../twin.git; hg undo -q; git --git-dir .hg/git for-each-ref --format '%(subject)' | xargs; hg pull -q; hg rollback -q; hg push -qf
    fix gone first
    abort: branch 'refs/heads/fix' changed on the server, please pull and merge before pushing
    [255]
    $ hg share -q -B . ../shared; hg -R ../shared pull -q; names; hg -R ../shared undo -q; hg tags -q | LC_ALL=C sort | xargs
    default/fix default/gone/again default/main tip v1
    theirs
    default/gone default/main tip
    $ hg pull -q; hg push -qf; heads
    fix mine
    gone/again again
    main first
    v1 one`,
  );
});

gitTest("a push does not take back what others have done", () => {
  expectTranscript(
    gitSandbox(),
    `
    $ upstream theirs t one; upstream back b kept; upstream back b dropped; hg clone -q origin.git work; cd work
    $ (cd ../other; git push -qf origin back~:back; git checkout -q theirs; git commit -q --amend -m two; git push -qf origin theirs)
    $ hg pull; hg push -qf; heads
    pulling from $ROOT/origin.git
    importing 1 git commits
    updating bookmark back (its branch was rewritten, and no longer has 3c0ef6225974)
    updating bookmark theirs (its branch was rewritten, and no longer has a93da07bdd9d)
    new changesets 287eee128635 (1 drafts)
    (run 'hg heads' to see heads, 'hg merge' to merge)
    back kept
    main first
    theirs two
    $ change m mine; upstream main a second; hg pull -q; hg push -qf
    abort: pushing refs/heads/main overwrites the public changeset ef43864e5daa
    (merge or rebase, or name the bookmarks to push with -B)
    [255]
    $ upstream main a third; hg pull -q --rebase; hg push -q; git -C ../origin.git log --format=%s main
    mine
    third
    second
    first
    $ hg bookmark -f -r 0 main; hg push -f
    pushing to $ROOT/origin.git
    searching for changes
    not moving branch main back (name it with -B to do that)
    no changes found (ignoring 1 changesets without bookmarks or tags)
    [1]`,
  );
});

gitTest("a fork has branches of its own, and an interrupted push still counts", () => {
  expectTranscript(
    gitSandbox("[experimental]\nevolution = all\n"),
    String.raw`
    $ upstream old x old; git clone -q --bare origin.git fork.git; hg clone -q origin.git work; cd work
    $ printf '[paths]\ndefault:pushurl = me@forge:%s/fork.git\n[ui]\nssh = sh -c '"'"'eval "$2"'"'"' ssh\n' $ROOT >> .hg/hgrc; git config --global ssh.variant simple
    $ hg bookmark fix; change b one; hg push -q; hg pull -q; hg commit -q --amend -m two; hg update -q old; hg commit -q --amend -m new; hg push -qf; heads; git -C ../fork.git for-each-ref --format='%(subject)' | xargs
    main first
    old old
    two first new
    $ hg update -q fix; hg bookmark next; change c three; hg update -q fix; hg commit -q --amend -m four; hg push -q -B next
    1 new orphan changesets
    abort: push includes orphan changeset: 0bc890b8a6e5!
    [255]
    $ printf '#!/bin/sh\nkill -INT 0; sleep 9' > ../origin.git/hooks/post-receive; chmod +x ../origin.git/hooks/post-receive
    $ setsid -w env --default-signal=INT hg push -q -B fix ../origin.git 2> /dev/null; rm ../origin.git/hooks/post-receive
    $ hg push -q -B fix ../origin.git; hg commit -q --amend -m five -d '-1 0'; hg push -qf -B fix ../origin.git; heads refs/heads/fix
    warning: changeset 00a2b417bf97 is dated before 1970, which Git takes for damage
    fix five
    $ git -C ../origin.git tag -a v1 -m one old; upstream old x newer; git config --global protocol.version 0; mkdir ../objects
    $ GIT_OBJECT_DIRECTORY=$ROOT/objects hg clone -q -r v1 ../origin.git ../part; hg -R ../part log -T '{desc}\n'
    old
    first`,
  );
});

gitTest("a pull packs many loose objects, and keeps those that no ref leads to", () => {
  expectTranscript(
    gitSandbox(),
    `
    $ hg clone -q origin.git work; cd work; mirror() { git --git-dir .hg/git "$@"; }
    $ mkdir ../blobs; (cd ../blobs; seq 4000 | split -l 1 -a 3); find ../blobs -type f | mirror hash-object -w --stdin-paths > ../ids
    $ upstream main a second; hg pull -q; mirror count-objects | cut -d, -f1; mirror cat-file --batch-check < ../ids | grep -c blob
    0 objects
    4000
    $ hg update -q; echo mine > a; hg commit -m mine; hg push -q; heads
    main mine`,
  );
});
