import { comparisonTest } from "../support/compare.ts";
import { expectSameRewrite, MARKERS } from "./support.ts";

/** 1 and 2 are upstream. 3, 4 and 5 fork from 0, and 5 conflicts with 2. */
const FORK = `change shared base; change up up; change shared theirs; hg update -q 0
change a one; change b two; change shared ours`;

comparisonTest("--dry-run and --confirm try first, and leave uncommitted edits alone", () => {
  expectSameRewrite(
    FORK,
    `hg rebase -n -d 2
     hg update -q 0; echo edit >> shared
     hg rebase -n -s 3 -d 1
     echo n | hg rebase --confirm -s 3 -d 1 --config ui.interactive=1
     echo y | hg rebase --confirm -s 3 -d 1 --config ui.interactive=1
     hg diff --nodates`,
  );
});

comparisonTest("--stop keeps what is done, and --auto-orphans takes the rest along", () => {
  expectSameRewrite(
    FORK,
    `hg rebase -d 2
     hg rebase --stop
     hg rebase --auto-orphans 'all()'`,
    `${MARKERS}[ui]\nmerge = :fail\n`,
  );
});

comparisonTest("each source can have a destination of its own", () => {
  expectSameRewrite(
    FORK,
    `hg rebase -r 4+5 -d 'max((1 + 3) - p1(SRC) - ALLSRC)' -q -Tjson
     hg rebase -r 3 -d 'SRC + 1'
     hg rebase -r 'wdir()' -d 1`,
  );
});

comparisonTest("merges move with their parents, and named branches can be kept", () => {
  expectSameRewrite(
    `${FORK}; hg update -q 3; hg branch -q side; change c side; hg merge -q 4; hg commit -m merge`,
    `hg rebase -s 3 -d 1 --collapse --keepbranches -m all --config commands.rebase.requiredest=1 -n
     hg rebase -s 3 -d 1 --keepbranches`,
  );
});

comparisonTest("a collapse follows files that its steps rename, restore and turn into folders", () => {
  expectSameRewrite(
    `change a base; change kept same; change b up; hg update -q 1
     change kept other; change new first; hg mv a moved; hg commit -m move; hg cp moved copy; hg commit -m copy
     hg rm new; change kept same; mkdir new; change new/inside second; hg mv moved a; hg commit -m back`,
    "hg rebase -s 3 -d 2 --collapse -m all; hg status -C --change .",
  );
});

comparisonTest("changesets that the destination has are dropped, and hashes in messages follow", () => {
  expectSameRewrite(
    `change a base; change b same; hg update -q 0; change c first; echo same > b; hg commit -qAm again
     change d "follows $(id first)"; hg bookmark -r 3 dropped`,
    "hg rebase",
  );
});

comparisonTest("obsolete changesets are left behind, and divergence is refused", () => {
  expectSameRewrite(
    `${FORK}; hg update -q 3; hg commit -q --amend -m amended`,
    `hg rebase -s 3 -d 1
     hg rebase -s 3 -d 6`,
    MARKERS,
  );
});

comparisonTest("pull --rebase rebases onto what arrives, or else updates", () => {
  expectSameRewrite(
    "change a base; hg clone -q . .hg/upstream; (cd .hg/upstream; change b theirs; change c later); change d ours",
    `hg pull --rebase -r 1 .hg/upstream
     hg strip -q .
     hg pull --rebase .hg/upstream
     hg pull --tool :merge .hg/upstream`,
  );
});

comparisonTest("graft skips duplicates, stops at a conflict and goes on", () => {
  expectSameRewrite(
    FORK,
    `hg update -q 2; hg graft 3 --log
     hg graft 0 3 4 5 -u someone
     hg graft --abort
     hg graft --base . -r .^ --no-commit; hg update -qC .
     hg graft 4 5 -d '7 0'
     echo both > shared; hg resolve -qm; hg graft --continue`,
  );
});
