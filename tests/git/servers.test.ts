import { expect } from "vitest";
import { configure, runBeside } from "../exchange/servers.ts";
import type { Sandbox } from "../support/sandbox.ts";
import {
  gitSandbox,
  gitTest,
  PRELUDE,
  sshdTest,
  startGitDaemon,
  startHttpBackend,
  startSshd,
} from "./support.ts";

async function expectReviewLoop(sandbox: Sandbox, url: string) {
  configure(sandbox, "[extensions]\nundo =\n");
  const output = await runBeside(
    sandbox,
    `${PRELUDE} set -e
    hg clone -q ${url}; cd origin
    hg bookmark fix; change b mine; hg push -q
    upstream main c theirs; hg pull -q
    hg rebase -q -d main; hg undo -q; hg push -q || echo "nothing to push"
    hg rebase -q -d main; hg push -qf
    git -C ../origin.git log --format=%s fix; git -C ../origin.git fsck --no-dangling; hg paths default`,
  );
  expect(output).toBe(`nothing to push\nmine\ntheirs\nfirst\n${url}\n`);
}

gitTest("clone, edit, rebase, undo and push against git daemon", async () => {
  const sandbox = gitSandbox();
  const url = await startGitDaemon(sandbox);
  await expectReviewLoop(sandbox, url);
  const { output } = sandbox.attempt(`hg clone ${url.replace("origin", "absent")}; ls -d absent`);
  expect(output).toMatch(/^abort: git remote error: .*not exported: \/absent.git\nls: /m);
});

gitTest(
  "the same against git http-backend, with a login from a credential helper, [auth] or the URL",
  async () => {
    const sandbox = gitSandbox();
    const url = await startHttpBackend(sandbox);
    const auth =
      "--config auth.x.prefix=http://127.0.0.1 --config auth.x.username=me --config auth.x.password=secret";
    const output = await runBeside(
      sandbox,
      `hg id ${url}; hg id -B ${auth} ${url}; hg clone -q git+${url.replace("//", "//me:secret@")} two; grep -rl secret two; hg -R two paths`,
    );
    expect(output).toMatch(
      /^abort: git remote error: could not read Username.*\nmain\ndefault = git\+http:\/\/me@127[^\n]*\n$/,
    );
    sandbox.run(
      `git config --global credential.helper '!f() { echo username=me; echo password=secret; }; f'`,
    );
    await expectReviewLoop(sandbox, url);
  },
);

sshdTest("the same against sshd, in each spelling of an address", async () => {
  const sandbox = gitSandbox();
  const ssh = await startSshd(sandbox);
  const [account, path] = [sandbox.run("id -un").trim(), `${sandbox.path}/origin.git`];
  sandbox.run(`git config --global core.sshCommand '${ssh}'`);
  await expectReviewLoop(sandbox, `${account}@forge:${path}`);
  const output = sandbox.run(`
    git config --global core.sshCommand false
    hg id -B -e '${ssh}' git+ssh://forge${path}
    hg id -B --config ui.ssh='${ssh}' forge:${path}`);
  expect(output).toBe("main\nmain\n");
});
