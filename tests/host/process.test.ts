import { chownSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

/** An extension whose command writes a changeset in a transaction, signals itself, and then runs `rest`. */
function interrupting(signal, rest) {
  return `cat > ../stop.js <<'END'
module.exports = { name: "stop", setup(host) { host.commands.add({ name: "stop", summary: "", run: ({ repo, ui }) =>
  repo.transaction("stop", async () => {
    repo.createChangeset({ parents: [repo.workingCopy.parent], message: "lost", files: new Map() });
    process.kill(process.pid, "${signal}");
    ${rest}
  }) }); } };
END`;
}

test.each([
  [
    "Ctrl-C in synchronous work",
    "SIGINT",
    `for (const bar = ui.progress("work"); ; ) bar.increment();`,
    "interrupted!",
  ],
  ["Ctrl-C while waiting", "SIGINT", "await new Promise((done) => setTimeout(done, 60000));", "interrupted!"],
  ["SIGTERM", "SIGTERM", "await new Promise((done) => setTimeout(done, 60000));", "killed!"],
])("%s rolls back and releases the locks", (_name, signal, rest, message) => {
  const output = new Sandbox().run(`
    hg init a; cd a; echo 1 > f; hg commit -qAm kept
    ${interrupting(signal, rest)}
    hg --config extensions.stop=../stop.js stop || echo "[$?]"
    ls .hg .hg/store | grep -E 'lock|journal' || hg log -T '{desc}\\n'`);
  expect(output).toBe(`transaction abort!\nrollback completed\n${message}\n[255]\nkept\n`);
});

test.each(["", "all"])("Ctrl-C lets those who follow a rewrite finish, with evolution=%s", (evolution) => {
  const output = new Sandbox(`[experimental]\nevolution = ${evolution}\n`).run(`
    hg init a; cd a; echo 1 > f; hg commit -qAm old
    cat > ../follow.js <<'END'
module.exports = { name: "follow", setup: (host) => host.hooks.repositoryOpened.tap("follow", (repo) =>
  repo.hooks.afterRewrite.tap("follow", () => {
    process.kill(process.pid, "SIGINT");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    repo.transaction("follow", () => repo.metadata.write("followed", "yes\\n"));
  })) };
END
    hg --config extensions.follow=../follow.js commit -q --amend -m new > /dev/null 2>&1 || true
    cat .hg/followed; hg log -T '{desc}\\n'`);
  expect(output).toBe("yes\nnew\n");
});

test("a promise that never settles is an error, and leaves no lock", () => {
  const output = new Sandbox().run(`
    hg init a; cd a
    ${interrupting("SIGCONT", "await new Promise(() => {});")}
    hg --config extensions.stop=../stop.js stop 2>&1 | tail -1
    ls .hg .hg/store | grep -E 'lock|journal' || hg log`);
  expect(output).toBe("abort: the command is waiting for something that cannot happen\n");
});

test("a closed pipe ends the command quietly", () => {
  const output = new Sandbox().run(`
    hg init; seq 200000 > f; hg commit -qAm big
    hg cat f | head -1`);
  expect(output).toBe("1\n");
});

test("a full disk is reported", () => {
  const { output, status } = new Sandbox().attempt("hg version > /dev/full");
  expect([output, status]).toEqual(["abort: No space left on device\n", 255]);
});

test("the pager gets long output, but never a pipe's", () => {
  const output = new Sandbox("[pager]\npager = sed 's/^/paged: /'\n[x]\ny = z\n").run(`
    hg config x
    hg config x --config ui.formatted=1
    hg config x --config ui.formatted=1 --pager never
    hg version -q --config ui.formatted=1 --pager always | cut -c1-16
    hg config x --config ui.formatted=1 --config pager.pager=no-such-pager`);
  expect(output).toBe(
    "x.y=z\npaged: x.y=z\nx.y=z\npaged: Mercurial\nmissing pager command 'no-such-pager', skipping pager\nx.y=z\n",
  );
});

// Only root can give a file away.
test.runIf(process.getuid() === 0)("another user's hgrc runs nothing until it is trusted", () => {
  const sandbox = new Sandbox();
  sandbox.run(`
    hg init; echo 'console.log("loaded"); exports.setup = () => {};' > .hg/e.js
    printf '[extensions]\\ne = e.js\\n[hooks]\\npost-root = echo ran\\n' > .hg/hgrc`);
  chownSync(join(sandbox.path, ".hg/hgrc"), 54321, 54321);
  expect(sandbox.run("hg root")).toBe(
    "not trusting file $ROOT/.hg/hgrc from untrusted user 54321, group 54321\n$ROOT\n" +
      "warning: untrusted hook post-root not executed\n",
  );
  expect(sandbox.run("hg root --config trusted.groups=54321")).toBe("loaded\n$ROOT\nran\n");
});
