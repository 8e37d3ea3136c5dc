import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

const HGRC = `[extensions]
rebase =
topic =
[alias]
go = update -C
[paths]
upstream = /nowhere
`;

const HISTORY = `hg init; mkdir src; echo 1 > src/one; echo 1 > src/two; echo 1 > kept; hg commit -qAm first
  hg tag -l release; hg bookmark -i feature; hg bookmark -i 'odd $(name)'
  echo 2 > kept; hg shelve -qn parked
  hg topics -q polish; echo 3 > kept; hg commit -qm second
  echo 2 > src/one; echo 1 > 'new file'`;

test("each place in a command line has its own offers", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(HISTORY);
  const expected = {
    reb: "words rebase",
    "-R . rebase --coll": "words --collapse",
    "update ''": "words default default:polish feature odd $(name) polish release tip",
    "go -- f": "words feature",
    "rebase -kd fe": "words feature",
    "rebase --dest=fe": "words --dest=feature",
    "log -r 'feature::re'": "words feature::release",
    "bookmarks -d f": "words feature",
    "tag --remove ''": "words release",
    "topics ''": "words polish",
    "push ''": "words upstream",
    "push ../": "anything",
    "unshelve ''": "words parked",
    "shelve -d p": "words parked",
    "shelve ''": "paths src/one",
    "add ''": "paths new file",
    "ci -m words ''": "paths src/one",
    "ci -A ''": "paths new file src/one",
    "revert -r 0 ''": "paths kept src/",
    "annotate ./src/t": "paths ./src/two",
    "merge -t :unio": "words :union :union-other-first",
    "help revis": "words revisions",
    "--config ui.usern": "words ui.username",
    "import ''": "anything",
  };
  const lines = Object.keys(expected);
  const output = sandbox.run(
    lines.map((line) => `hg debugtabcomplete -- ${line} | cut -f1 | paste -sd' '`).join("\n"),
  );
  expect(Object.fromEntries(lines.map((line, at) => [line, output.split("\n")[at]]))).toEqual(expected);
});

const SHELLS = {
  bash: ["bash --norc", "PS1='ready: '; unset HISTFILE; source <(hg completion bash)"],
  zsh: ["zsh -f", "PS1='ready: '; autoload compinit; compinit -u -D; source <(hg completion zsh)"],
  fish: [
    "fish --no-config --private",
    "function fish_prompt; echo 'ready: '; end; set fish_autosuggestion_enabled 0; hg completion fish | source",
  ],
};

for (const [shell, [start, setUp]] of Object.entries(SHELLS)) {
  const isThere = existsSync("/usr/bin/tmux") && existsSync(`/usr/bin/${shell}`);
  test.skipIf(!isThere && !process.env.CI)(`${shell} completes in a terminal, and quotes`, async () => {
    const sandbox = new Sandbox(HGRC);
    const tmux = (args) => sandbox.attempt(`tmux -S ../tmux ${args}`).output;
    sandbox.run(`${HISTORY}; hg init other; hg -R other bookmark elsewhere
      cat > ../set-up <<'END'\n${setUp}\nEND`);
    tmux(`-f /dev/null new-session -d -x 90 -y 20 '${start}'`);
    onTestFinished(() => tmux("kill-server"));
    const screen = expect.poll.bind(expect, () => tmux("capture-pane -p"), { timeout: 30_000 });
    tmux("send-keys 'source ../set-up; clear' Enter");
    await screen().toMatch(/^ready:\s*$/);
    for (const [typed, completed] of [
      ["hg update fe", "hg update feature"],
      ["hg update od", "hg update odd\\ \\$\\(name\\)"],
      ["hg log --rev=0::fe", "hg log --rev=0::feature"],
      ["hg -R other up el", "hg -R other up elsewhere"],
      ["hg add n", "hg add new\\ file"],
      ["hg cat s", "hg cat src/"],
      ["hg import ke", "hg import kept"],
    ]) {
      tmux(`send-keys C-u '${typed}' Tab`);
      await screen().toContain(`ready: ${completed}\n`);
    }
  });
}
