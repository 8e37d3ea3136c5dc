// The full-screen hunk selector: its choices from a file of keys, and its screens in a real terminal.
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { ResidentSandbox } from "../resident/support.ts";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = `[ui]
interactive = yes
interface = curses
[extensions]
amend =
split =
uncommit =
`;
const SCRIPTED = `${HGRC}[experimental]\ncrecordtest = ../keys\n`;
const KEYS = `keys() { printf '%s\\n' "$@" > ../keys; }`;

transcriptTest(
  "takes the lines that Mercurial takes for the same keys",
  `${KEYS}
  hg init; printf 'top\\na\\nb\\nc\\nend\\n' > f; hg commit -qAm first; printf 'top\\nA\\nB\\nC\\nend\\n' > ../f
  cp ../f f; keys l l j x j j x c; hg revert -iC; cat f
  cp ../f f; keys l l x j j X a c; hg commit -im second; hg cat f; cat f
  keys l l x h h h x x c; hg shelve -i; cat f; hg unshelve -q; cat f
  echo new > g; hg add g; keys A j x c; hg amend -i; hg status; hg log -T '{node} {files}\\n'
  keys j l e c; echo more >> g; HGEDITOR='sed -i s/more/less/' hg commit -im third; hg cat g; cat g`,
  SCRIPTED,
);

test("never joins two lines, and serves uncommit, shelve, unshelve and split", () => {
  const sandbox = new Sandbox(SCRIPTED);
  const run = (lines) => sandbox.run(`${KEYS}\n${lines}`);
  run("hg init; printf 0 > f; seq 2 > gone; hg commit -qAm first; seq 2 > f");
  expect(run("keys l l j j x c; hg revert -qiC; cat f")).toBe("0\n2\n");
  expect(run("seq 2 > f; keys l l x c; hg commit -qim second; hg cat f")).toBe("0\n1\n2\n");

  run("hg revert -qaC; seq 3 > g; hg remove gone; hg commit -qAm third");
  expect(run("keys l l x G l l x c; hg uncommit -qi; hg cat g; hg status")).toBe("1\nM g\n");
  expect(run("keys m c; HGEDITOR='echo typed >' hg shelve -qi; hg shelve -l")).toContain("typed");
  expect(run("keys l l x m c; HGEDITOR='echo ran;:' hg unshelve -qi; cat g")).toBe("1\n3\n");

  run("seq 3 > g; hg commit -m fourth; keys A l l x c; HGEDITOR='echo piece >' hg split");
  expect(run("hg log -l2 -T '{desc} {diffstat}\\n'")).toBe("piece 1: +1/-0\n".repeat(2));
});

const terminalTest = test.skipIf(!existsSync("/usr/bin/tmux") && !process.env.CI);

terminalTest.each(["hg", "hgc"])("%s shows it, loses nothing and restores the terminal", async (client) => {
  const sandbox = new ResidentSandbox(HGRC);
  const tmux = (args) =>
    Buffer.from(sandbox.attempt(`tmux -u -S ../tmux ${args}`).output, "latin1").toString();
  sandbox.run(`hgc init; seq 3 > a; hg commit -qAm first
    printf '1\\n日本語の長い長い一行\\n\\033[2J\\377\\r\\n3\\n' > a; cp a ../whole; echo false > ../editor`);
  const shell = 'HGENCODING=UTF-8 HGEDITOR="sh ../editor" PS1=ready: exec bash --norc';
  tmux(`-f /dev/null new-session -d -x 90 -y 24 '${shell}'`);
  onTestFinished(() => tmux("kill-server"));
  const screen = expect.poll.bind(expect, () => tmux("capture-pane -p"), { timeout: 30_000 });
  const press = (keys) => tmux(`send-keys ${keys}`);
  const editWith = (command) => sandbox.run(`echo '${command} "$1"' > ../editor`);
  const open = async (command) => {
    press(`'clear; was=$(stty -g); ${client} ${command}; echo "exit $? $(stty -g | grep -c $was)"' Enter`);
    await screen().toContain("[x]** a");
  };
  const endsWith = async (pattern) => {
    await screen().toMatch(pattern);
    expect(tmux("display -p '#{alternate_on} #{cursor_flag}'")).toBe("0 1\n");
  };
  await screen().toContain("ready:");

  await open("commit -i");
  press("Right Right Space");
  await screen().toMatch(
    /\[~\] +a\n[\s\S]*\[ \] +-2\n +\[x\] +\+日本語の長い長い一行\n +\[x\] +\+\^\[\[2J\\xff\^M\n/,
  );
  tmux("resize-window -x 26 -y 12");
  await screen().toMatch(/\+日本語の長い\n {12}長い一行\n/);
  press("'?'");
  await screen().toContain("Press any key for more");
  tmux("resize-window -x 90 -y 24");
  await screen().toContain("Press any key to go back");
  press("q e");
  await screen().toMatch(/\[ \] +-2\n[\s\S]*edit failed: sh exited with status 1/);
  editWith("sed -i s/^-2/-wrong/");
  press("e");
  await screen().toContain("the edited patch does not apply to a");
  editWith("sed -i -e s/^-wrong/-2/ -e s/^+日.*/+two/");
  press("e");
  await screen().toMatch(/\[x\] +-2\n +\[x\] +\+two\n/);
  editWith("echo typed >");
  press("/ 2 J Enter x m c");
  await endsWith(/exit 0 1/);

  await open("commit -i");
  press("m q");
  await endsWith(/saved in \.hg\/typed-text\/.*\nabort: user quit\nexit 250 1/);
  await open("revert -iC");
  press("C-c");
  await endsWith(/interrupted!\nexit 255 1/);
  await open("shelve -i");
  tmux("kill-server");
  const state =
    "cmp a ../whole; hg log -T '{desc}\\n'; hg cat a; hg status; hg shelve -l; ls .hg | grep journal";
  expect(sandbox.attempt(`hg add -q; ${state}`).output).toBe("typed\nfirst\n1\ntwo\n3\nM a\n");
});
