// The full-screen plan editor, in a real terminal.
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, SHELL_FUNCTIONS } from "./support.ts";

const terminalTest = test.skipIf(!existsSync("/usr/bin/tmux") && !process.env.CI);
const WIDE = "日本語の長い要約".repeat(4);

function openEditor() {
  const sandbox = new Sandbox(`${EXTENSIONS}[ui]\ninteractive = true\ninterface.histedit = curses\n`);
  const tmux = (args) =>
    Buffer.from(sandbox.attempt(`tmux -u -S ../tmux ${args}`).output, "latin1").toString();
  sandbox.run(
    `${SHELL_FUNCTIONS}\nhg init; change a first; change b '${WIDE}'; change a third; change c fourth`,
  );
  tmux(`-f /dev/null new-session -d -x 100 -y 24 'hg histedit 0; echo "exit $?"; read line'`);
  onTestFinished(() => tmux("kill-server"));
  const screen = expect.poll.bind(expect, () => tmux("capture-pane -p"), { timeout: 30_000 });
  return { sandbox, tmux, screen };
}

terminalTest("reorders, sets verbs, shows the patch, marks conflicts and survives a resize", async () => {
  const { sandbox, tmux, screen } = openEditor();
  await screen().toContain(`1 ${WIDE}`);

  tmux("send-keys j j K K");
  await screen().toMatch(/>! pick +\w{12} 2 third\n +pick +\w{12} 0 first/);
  tmux("send-keys J r");
  await screen().toMatch(/ 0 first\n> {2}roll +\w{12} 2 third\n/);

  tmux("send-keys v");
  await screen().toContain("-first\n+third");
  tmux("send-keys v");
  tmux("resize-window -x 41 -y 8");
  await screen().toMatch(/ 1 日本語の長い要\.\.\.\n +pick +\w{12} 3 fourth/);

  tmux("send-keys Down Down d c");
  await screen().toContain("exit 0");
  const log = Buffer.from(sandbox.run("hg log -T '{desc} {files}\\n'; cat a"), "latin1").toString();
  expect(log).toBe(`${WIDE} b\nfirst a\nthird\n`);
});

terminalTest("keeps a plan that cannot run on screen, and quits without changing anything", async () => {
  const { sandbox, tmux, screen } = openEditor();
  await screen().toContain("0 first");
  tmux("send-keys f c");
  await screen().toContain('first changeset cannot use verb "fold"');
  tmux("send-keys q");
  await screen().toContain("exit 0");
  expect(sandbox.run("hg log -T '{rev}'; ls .hg | grep -c lock || true")).toBe("32100\n");
});
