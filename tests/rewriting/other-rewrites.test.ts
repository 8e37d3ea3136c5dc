import { describe } from "vitest";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { expectSameRewrite, MARKERS } from "./support.ts";

const ENABLED = "[extensions]\namend =\nsplit =\nuncommit =\n";
const HISTORY = `change a base; hg rename a moved; echo b > b; echo c > c; hg commit -qAm three -u author -d '9 0'
hg bookmark mark`;
const SPLIT = "hg split --config ui.interactive=1";

describe.each([
  ["strip", ENABLED],
  ["markers", ENABLED + MARKERS],
])("with %s", (_mode, hgrc) => {
  comparisonTest("amend, unamend and uncommit match Mercurial's", () => {
    expectSameRewrite(
      HISTORY,
      `echo more >> b; hg amend -m amended -u other
       hg unamend
       hg uncommit
       hg uncommit nothing
       hg uncommit c -m rest
       hg uncommit --allow-dirty-working-copy`,
      hgrc,
    );
  });

  comparisonTest("split matches Mercurial's", () => {
    expectSameRewrite(
      `${HISTORY}; change d child`,
      `printf 'y\\ny\\nq\\n' | ${SPLIT} -r 1 > /dev/null 2>&1
       hg status; hg id
       printf 'y\\ny\\nd\\na\\n' | ${SPLIT} -r 1 | grep -v '^saved backup'`,
      hgrc,
    );
  });
});

transcriptTest(
  "a transplant tracks the files that it adds, and absorb keeps an uncommitted rename of a renamed file",
  `hg init; change a base; hg rename a b; change c one; hg update -q 0; change d two; hg transplant -q 1; hg status -A
  hg rename b e; echo three > d; hg absorb -qa; hg status -C; hg verify -q`,
  "[extensions]\nabsorb =\ntransplant =\n",
);
