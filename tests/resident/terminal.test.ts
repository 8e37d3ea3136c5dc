// Both clients in a real terminal.
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { ResidentSandbox } from "./support.ts";

const HGRC = `[ui]
interactive = yes
color = never
interface.histedit = curses
[extensions]
histedit =
[pager]
pager = sed 's/^/paged /'; read key < /dev/tty; echo "pager got $key"
`;

test.skipIf(!existsSync("/usr/bin/tmux") && !process.env.CI).each(["hgc", "HGRESIDENT=yes hg"])(
  "%s leaves the terminal to editors, pagers, prompts and ssh, and obeys Ctrl-C",
  async (client) => {
    const sandbox = new ResidentSandbox(HGRC);
    const tmux = (args) => sandbox.attempt(`tmux -S ../tmux ${args}`).output;
    sandbox.run(`hgc init; echo 1 > a; hgc commit -qAm first; echo 2 > a
      echo 'printf "type: " > /dev/tty; read text < /dev/tty; echo "$text" > "$1"' > ../editor
      echo 'printf "password: " > /dev/tty; read text < /dev/tty; [ $text = secret ] && eval "$2"' > ../ssh`);
    tmux("-f /dev/null new-session -d -x 90 -y 30 'unset COLUMNS; PS1=ready: exec bash --norc'");
    onTestFinished(() => tmux("kill-server"));
    const screen = expect.poll.bind(expect, () => tmux("capture-pane -p"), { timeout: 30_000 });
    const type = (text) => tmux(`send-keys '${text}' Enter`);
    const run = (line) => type(`clear; ${line.replace("HG ", `${client} `)}; echo "exit $?"`);
    await screen().toContain("ready:");

    run('HGEDITOR="sh ../editor" HG commit -i');
    await screen().toContain("examine changes to 'a'?");
    type("y");
    await screen().toContain("record this change");
    tmux("send-keys C-c");
    await screen().toMatch(/interrupted!\nexit 255/);

    run('HGEDITOR="sh ../editor" HG commit');
    await screen().toContain("type:");
    tmux("send-keys C-c");
    await screen().toMatch(/interrupted!\nexit 255/);

    run('HGEDITOR="sh ../editor" HG commit');
    await screen().toMatch(/^type:\s*$/);
    type("second");
    await screen().toContain("exit 0");

    run('HG log -T "{desc} {termwidth}\\n"');
    await screen().toMatch(/^paged second 90\npaged first 90\n\s*$/);
    type("q");
    await screen().toContain("pager got q\nexit 0");

    run('HG identify -e "sh ../ssh" ssh://host/$PWD');
    await screen().toContain("password:");
    type("secret");
    await screen().toMatch(/\n\w{12}\nexit 0/);

    run("HG histedit 0");
    await screen().toMatch(/pick +\w{12} 1 second/);
    tmux("resize-window -x 30 -y 12");
    await screen().toContain("<test@examp...");
    tmux("send-keys j r c");
    await screen().toContain("exit 0");
    expect(sandbox.run("hgc log -T '{desc}\\n'; cat a; ls .hg | grep lock || true")).toBe("first\n2\n");
  },
);
