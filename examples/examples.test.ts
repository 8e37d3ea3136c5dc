import { join } from "node:path";
import { onTestFinished, test } from "vitest";
import { createTestRepository } from "../packages/sdk/src/testing.ts";

async function repositoryWith(example, hgrc = "") {
  const repo = await createTestRepository({ extensions: [join(import.meta.dirname, example)], hgrc });
  onTestFinished(() => repo.close());
  return repo;
}

test("message-policy rolls back a commit that breaks a rule", async () => {
  const repo = await repositoryWith(
    "message-policy.ts",
    "[message-policy]\nmax-subject-length = 12\nmust-match = \\d",
  );
  repo.write("a", "a\n");
  await repo.transcript(`
    $ hg commit -qA -m 'a subject that goes on'
    transaction abort!
    rollback completed
    abort: commit message refused: the first line has 22 characters, and the limit is 12
    [255]
    $ hg commit -qA -m 'no number'
    transaction abort!
    rollback completed
    abort: commit message refused: it must match \\d
    [255]
    $ hg commit -qA -m 'fix 12'
    $ hg log -T '{desc}\\n'
    fix 12
    $ hg config --check
    no problems found
  `);
});

test("tickets adds a revset and a keyword", async () => {
  const repo = await repositoryWith("tickets.cjs");
  await repo.commit("start", { a: "0" });
  await repo.commit("fix WEB-1 and WEB-12", { a: "1" });
  await repo.commit("more on WEB-1", { a: "2" });
  await repo.transcript(`
    $ hg log -r 'ticket()' -T '{rev} {join(tickets, ", ")}\\n'
    1 WEB-1, WEB-12
    2 WEB-1
    $ hg log -r 'ticket("WEB-12")' -T '{rev}\\n'
    1
    $ hg help revisions.ticket
        ticket([name])
          Changesets that mention the given ticket, or any ticket.
  `);
});

test("each stops at a failure, and can be continued or aborted", async () => {
  const repo = await repositoryWith("each.ts");
  for (const contents of ["good", "bad", "good again"]) await repo.commit(contents, { a: contents });
  await repo.transcript(`
    $ hg each 'grep -q good a || test -e ../excused'
    checking 0:* (glob)
    checking 1:* (glob)
    the command failed on * (glob)
    (use 'hg each --continue' to try it again, or 'hg each --abort')
    [1]
    $ hg summary | tail -1
    each:   2 remaining
    $ hg update 0
    abort: each in progress
    (use 'hg each --continue' or 'hg each --abort')
    [255]
    $ touch ../excused
    $ hg continue
    checking 1:* (glob)
    checking 2:* (glob)
    $ hg each -q false
    the command failed on * (glob)
    (*) (glob)
    [1]
    $ hg abort
    $ hg log -r . -T '{rev}\\n'
    2
  `);
});

test("revisit stops at each changeset, and the ids of change-ids outlast it", async () => {
  const repo = await repositoryWith(
    "revisit.ts",
    `[extensions]\nchange-ids = ${import.meta.dirname}/change-ids.ts`,
  );
  for (const name of ["base", "one", "two"]) await repo.commit(name, { [name]: `${name}\n` });
  await repo.transcript(`
    $ hg identify-changes -q
    $ hg log -T '{changeid}\\n' > ../before
    $ hg revisit 1
    at 1:* "one" (glob)
    (use 'hg revisit --continue' or 'hg revisit --abort')
    [1]
    $ echo altered > one
    $ hg revisit --continue
    at 2:* "two" (glob)
    (*) (glob)
    [1]
    $ hg continue -q
    $ hg cat one
    altered
    $ hg log -T '{changeid}\\n' | diff ../before -
    $ grep -c '^............$' ../before
    3
  `);
});
