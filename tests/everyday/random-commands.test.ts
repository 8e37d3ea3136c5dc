import { comparisonTest } from "../support/compare.ts";
import { Random, RandomEdits, seeds } from "../support/random-edits.ts";
import { ReferenceCrash, Twins } from "../support/twins.ts";

const HGRC = "[diff]\ngit = true\n[ui]\norigbackuppath = .hg/backups\n";

/** `REV`, `FILE` and `NAME` stand for a revision, an existing path and a bookmark. */
const CHANGING = [
  ...["add", "add FILE", "addremove", "addremove -s 50", "forget FILE", "remove FILE", "remove --after"],
  ...["commit -m text", "commit -Am text", "commit -Am text", "commit -Am text", "commit -m text FILE"],
  ...["commit --amend -m amended", "commit --close-branch -m closed", "purge --no-confirm"],
  ...["revert FILE", "revert --all", "revert -r REV FILE", "revert --all --no-backup -r REV"],
  ...[
    "update",
    "update REV",
    "update --merge REV",
    "update --check REV",
    "update --clean REV",
    "update NAME",
  ],
  ...["merge", "merge REV", "merge REV", "merge --abort", "resolve --mark", "resolve --all --tool :other"],
  ...["graft REV", "graft --continue", "graft --abort", "backout -m undone REV"],
  ...["shelve", "shelve --unknown", "unshelve", "unshelve --continue", "unshelve --abort"],
  ...[
    "bookmark NAME",
    "bookmark --force -r REV NAME",
    "bookmark --delete NAME",
    "branch line",
    "tag -r REV v1",
  ],
  ...["phase --public REV", "phase --force --secret REV"],
];

const READING = [
  ...["status --all --copies", "status --copies --rev REV", "status --change REV", "summary", "identify"],
  ...[
    "diff",
    "diff -r REV",
    "diff -c REV --stat",
    "export REV",
    "cat -r REV FILE",
    "files",
    "manifest -v -r REV",
  ],
  ...[
    "log -G -l 6",
    "log -v --copies -r REV",
    "log --follow -r . FILE",
    "annotate -f FILE",
    "grep --diff edit FILE",
  ],
  ...["heads", "parents", "branches", "bookmarks", "tags", "resolve --list", "shelve --list --quiet"],
];

async function runSequence(seed: number) {
  const random = new Random(seed);
  const twins = new Twins(HGRC);
  const edits = new RandomEdits(twins, random);
  for (let count = 0; count < 6; count++) edits.create();
  await twins.hg("commit", "-Am", "start");
  let tip = 0;
  const placeholders: Record<string, () => string> = {
    REV: () => String(Math.max(0, tip - random.below(5))),
    FILE: () => edits.existingPath({ links: false }),
    NAME: () => random.pick(["one", "two"]),
  };
  const run = (line: string) => twins.hg(...line.split(" ").map((word) => placeholders[word]?.() ?? word));
  for (let step = 0; step < 60; step++) {
    if (random.below(2) === 0) await edits.edit();
    await run(random.pick(CHANGING));
    twins.expectSameFiles();
    await run("status --copies");
    tip = Number.parseInt(await twins.hg("log", "-r", "tip", "-T", "{rev} {node} {phase}"), 10);
    await run(random.pick(READING));
  }
  await run("verify");
}

comparisonTest.for(seeds(1))(
  "random sequence %i of everyday commands gives Mercurial's results",
  async (seed, { skip }) => {
    await runSequence(seed).catch((error) => {
      if (error instanceof ReferenceCrash) skip("Mercurial itself failed");
      throw error;
    });
  },
);
