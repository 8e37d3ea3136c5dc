import { expect, onTestFinished, test } from "vitest";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";

comparisonTest("patches of every kind give Mercurial's hashes and messages", () => {
  expectSameAsMercurial(
    `hg init .; seq 20 > f; seq 5 > keep; mkdir d; echo 1 > d/x; echo 1 > a; echo 2 > b; hg commit -qAm base
    sed -i s/^10$/ten/ f; chmod +x keep; ln -s f link; printf '\\0bin' > bin; : > empty; hg commit -qAm kinds
    hg copy keep copy; hg rename f g; echo more >> g; hg remove d/x; printf '\\0new' > bin; hg commit -qm moves
    hg rename a t; hg rename b a; hg rename t b; rm link; echo plain > link; hg commit -qm swap
    echo last > last; hg commit -qAm last; hg update -q 0; hg branch -q other; hg bookmark mark
    sed -i '1d; s/^7$/seven/' f; hg commit -qm ours
    hg transplant -v 1 2 3 -m 4; hg status; hg log -G -T '{node} {branch} {bookmarks} {file_copies}\\n'
    hg update -q 0; hg commit -qm empty --config ui.allowemptycommit=1; hg transplant 1:4; hg status`,
    "[extensions]\ntransplant =\n",
  );
});

/** Three changesets beside the checkout. A listener tells of each transaction, and of each move of the checkout. */
async function watched() {
  const events = [];
  const listen = ({ hooks }) => {
    hooks.transactionClosed.tap("watch", ({ added }) => events.push(`added ${added.length}`));
    hooks.parentsMoved.tap("watch", () => events.push("moved"));
  };
  const watch = { name: "watch", setup: (host) => host.hooks.repositoryOpened.tap("watch", listen) };
  const repo = await createTestRepository({ extensions: ["transplant", watch] });
  onTestFinished(() => repo.close());
  for (const [message, path] of Object.entries({ base: "f", one: "g", two: "f", three: "h" }))
    await repo.commit(message, { [path]: `${message}\n` });
  await repo.hg("update", "0");
  await repo.commit("ours", { ours: "" });
  events.length = 0;
  return { repo, events, copies: () => repo.hg("log", "-r", "transplanted()", "-T", "{node} ") };
}

test("a series is one transaction and one checkout, and a hook or a filter gets the same from the disk", async () => {
  const plain = await watched();
  await plain.repo.hg("transplant", "1:3");
  expect([plain.events, await plain.repo.hg("status")]).toEqual([["added 3", "moved"], ""]);
  for (const setting of ["hooks.precommit=test -e g", "decode.f=cat"]) {
    const { repo, events, copies } = await watched();
    await repo.hg("transplant", "1:3", "--config", setting);
    expect(events.filter((event) => event !== "moved")).toEqual(["added 3"]);
    expect(await copies()).toBe(await plain.copies());
  }
});

test("a patch that fails is shown on the disk, after those before it, and the rest returns to memory", async () => {
  const { repo, events } = await watched();
  await repo.commit("clash", { f: "clash\n" });
  const { stderr } = await repo.run(["transplant", "1:3"]);
  expect(stderr.match(/Hunk #1 FAILED/g)).toHaveLength(1);
  expect([await repo.hg("status"), repo.read("g")]).toEqual(["? f.rej\n", "one\n"]);
  repo.write("f", "both\n");
  events.length = 0;
  await repo.hg("transplant", "--continue");
  expect(events.filter((event) => event !== "moved")).toEqual(["added 1", "added 1"]);
  expect(await repo.hg("transplant", "1:3")).not.toContain("applying");
});
