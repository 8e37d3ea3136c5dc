import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { expectSameRewrite, MARKERS } from "./support.ts";

const STACK =
  "change a one; change b two; hg bookmark -i middle; change c three; change a four; hg bookmark top";
const HOOKS = `[hooks]
precommit = echo precommit $HG_PARENT1; hg status
commit = echo commit $HG_NODE
`;
const plan = (rules, flags = "") => `printf '${rules.join("\\n")}\\n' | hg histedit 1 --commands - ${flags}`;

comparisonTest.each([
  ["with strip", ""],
  ["with markers", MARKERS],
  ["with hooks that look at the working copy", HOOKS],
])("every verb works %s", (_name, hgrc) => {
  expectSameRewrite(
    `${STACK}; change d five; change e six`,
    `${plan(["edit 3", "mess 1", "fold 5", "drop 2", "base 0", "pick 4"])}
     echo more > a; hg commit -m split; echo extra > f; hg add f
     hg histedit --continue -T '{nodechanges % "{oldnode|short} {newnodes|count}\\n"}' | sort`,
    hgrc,
  );
});

comparisonTest("a rejected plan is saved, and the rest of a plan can be changed", () => {
  expectSameRewrite(
    STACK,
    `HGEDITOR='sed -i s/^pick/fold/' hg histedit 1
     head -3 .hg/histedit-last-edit.txt
     ${plan(["edit 1", "pick 2", "pick 3"])}
     cat .hg/histedit-state
     printf 'edit 1\\nroll 3\\ndrop 2\\n' | hg histedit --edit-plan --commands -
     hg strip 3
     hg histedit --continue`,
  );
});

comparisonTest("an empty message stops the histedit with the work so far kept", () => {
  expectSameRewrite(
    STACK,
    `HGEDITOR='truncate -s 0' sh -c "${plan(["pick 3", "mess 1", "pick 2"])}"
     hg summary
     hg histedit --continue`,
  );
});

comparisonTest("--outgoing, --keep and dropmissing choose the changesets", () => {
  expectSameRewrite(
    `${STACK}; hg clone -q -r 0 . .hg/upstream; hg phase -fd 0`,
    `printf 'pick 3\\npick 1\\n' | hg histedit -o .hg/upstream --commands - --keep --config histedit.dropmissing=1
     hg histedit --force`,
  );
});

comparisonTest("a run of folds gives Mercurial's hash, whatever each takes back of the earlier ones", () => {
  const steps = [
    "echo 1 > new; echo 1 > brief; hg add -q; hg copy kept copy",
    "echo edit >> edited; chmod +x kept",
    "hg remove gone back",
    "hg rename new newer; hg rename moved there",
    "hg revert -r 0 edited back; hg remove brief",
    "hg rename there further; echo more >> copy",
    "chmod -x kept",
  ];
  expectSameRewrite(
    `for name in kept edited gone back moved; do echo $name > $name; done; hg commit -qAm base
     ${steps.map((step, index) => `${step}; hg commit -qm step${index}`).join("\n")}`,
    plan(["pick 1", "roll 2", "fold 3", "fold 4", "fold 5", "roll 6", "roll 7"], "--config ui.editor=true"),
  );
});

transcriptTest(
  "edit leaves no merge state where the changeset has not moved",
  `hg init; echo a > a; hg commit -qAm a; echo b >> a; hg commit -m b
  hg log -r . -T 'edit {node}' | hg histedit . --commands -; hg debugmergestate; hg resolve --all # refused`,
  "[extensions]\nhistedit =\n",
);
