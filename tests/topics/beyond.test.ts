// What we do with topics that Mercurial does not.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";
import { startServer } from "../exchange/servers.ts";
import { startEditor } from "../rewriting/web/support.ts";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";

/** A public base with `one` and `two` in the topic `foo`, which is active. */
async function withTopic(...extensions: string[]) {
  const repo = await createTestRepository({ extensions: ["topic", ...extensions] });
  onTestFinished(() => repo.close());
  await repo.commit("base", { base: "1\n" });
  await repo.hg("phase", "--public");
  await repo.hg("topics", "foo");
  for (const name of ["one", "two"]) await repo.commit(name, { [name]: "1\n" });
  const topics = () =>
    repo.hg("log", "-r", "not public() and not obsolete() + wdir()", "-T", "{desc}:{topic} ");
  return { repo, topics };
}

test("without markers a change of topic takes descendants and edits along, and undo takes it back", async () => {
  const { repo, topics } = await withTopic("undo");
  repo.write("base", "edited\n");
  await repo.hg("topics", "-r", "s1", "bar");
  expect(await topics()).toBe("one:bar two:foo :foo ");
  await repo.hg("topics", "-r", ".", "baz");
  expect(await topics()).toBe("one:bar two:baz :baz ");
  await repo.hg("undo");
  await repo.hg("undo");
  expect(await topics()).toBe("one:foo two:foo :foo ");
  await repo.hg("redo");
  await repo.hg("redo");
  expect(await topics()).toBe("one:bar two:baz :baz ");
  expect(await repo.hg("status")).toBe("M base\n");
});

test("a template is refused where nothing would be listed", async () => {
  const { repo, topics } = await withTopic();
  await expect(repo.hg("topics", "bar", "-T", "{topic}")).rejects.toThrow("cannot use --template");
  expect(await topics()).toBe("one:foo two:foo :foo ");
});

test("undo brings back the topic that was active before an update or a commit", async () => {
  const { repo, topics } = await withTopic("undo");
  await repo.hg("topics", "empty");
  await repo.hg("update", "0");
  await repo.hg("undo");
  expect(await repo.hg("topics", "--current")).toBe("empty\n");
  await repo.hg("commit", "-t", "other", "-m", "three");
  await repo.hg("undo");
  expect(await topics()).toBe("one:foo two:foo :empty ");
});

test("the active topic survives a shelf, a failed commit, a stopped histedit and a walk to its base", async () => {
  const { repo, topics } = await withTopic("histedit", "stack");
  await repo.hg("topics", "new");
  repo.write("base", "edited\n");
  await repo.hg("shelve");
  await repo.hg("unshelve");
  expect((await repo.run(["commit", "-t", "other", "missing", "-m", "x"])).stderr).toContain("missing");
  expect(await topics()).toBe("one:foo two:foo :new ");
  await repo.hg("update", "--clean", "foo");
  const input = await repo.hg("log", "-r", "stack()", "-T", "{ifeq(topicidx, 1, 'edit', 'pick')} {node}\n");
  await repo.run(["histedit", "--commands", "-"], { input });
  await repo.hg("commit", "-m", "edited");
  await repo.hg("histedit", "--continue");
  await repo.hg("previous", "2");
  expect(await topics()).toBe("edited:foo two:foo :foo ");
});

test("amend --restack and pull --rebase keep each changeset's own topic", async () => {
  const { repo, topics } = await withTopic("stack");
  await repo.hg("topics", "--clear");
  await repo.commit("bare", { bare: "1\n" });
  await repo.hg("update", "foo~1");
  await repo.hg("amend", "--restack", "-m", "first");
  expect(await topics()).toBe("first:foo two:foo bare: :foo ");
  await repo.hg("topics", "-r", "desc(bare)", "bar");
  await repo.hg("clone", "-r", "0", ".", "../upstream");
  repo.write("../upstream/base", "2\n");
  await repo.hg("commit", "-R", "../upstream", "-m", "upstream");
  await repo.hg("pull", "--rebase", "../upstream");
  expect(await topics()).toBe("first:foo two:foo bare:bar :foo ");
  expect(await repo.hg("log", "-r", "s0", "-T", "{desc}")).toBe("upstream");
});

test("smartlog, the web pages and histedit's page show topics and instabilities", async () => {
  const sandbox = new Sandbox(
    "[extensions]\ntopic =\nstack =\nhistedit =\n[experimental]\nevolution = all\n",
  );
  const smartlog = sandbox.run(`hg init; hg commit -qm one -t foo; echo > a; hg commit -qAm two
    hg update -q s1; hg amend -qm first; hg smartlog`);
  expect(smartlog).toMatch(/1:\w+ .* {2}foo {2}\(orphan\)\n/);
  const page = await (await fetch(`${startServer(sandbox, "amalgam", "")}rev/1`)).text();
  expect(page).toMatch(/title="topic">foo<.*title="instability">orphan</);
  sandbox.run("hg update -q 1");
  const { call, exitCode } = await startEditor(sandbox);
  expect((await call("plan")).rows).toMatchObject([{ topic: "foo", instabilities: ["orphan"] }]);
  await call("cancel");
  await exitCode;
});

test("docs/topics.md works word for word", () => {
  const sandbox = new Sandbox();
  const page = readFileSync(join(PROJECT_ROOT, "docs/topics.md"), "utf8");
  const [, hgrc] = /^```ini\n(.*?)^```/ms.exec(page) ?? [];
  sandbox.run(`cat >> "$HGRCPATH" <<'END'\n${hgrc}END`);
  const shown = Array.from(page.matchAll(/^```console\n(.*?)^```/gms), ([, block]) => block).join("");
  const commands = Array.from(shown.matchAll(/^\$ (.*)/gm), ([, command]) => command);
  expect(commands.length).toBeGreaterThan(15);
  expect(sandbox.transcript(commands.join("\n")).replaceAll("$ROOT", "/home/me")).toBe(shown);
});
