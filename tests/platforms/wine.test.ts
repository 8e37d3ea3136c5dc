import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasMercurial7, PROJECT_ROOT } from "../support/programs.ts";
import { Sandbox } from "../support/sandbox.ts";
import { mountFoldingDisk } from "./folding-disk.ts";
import { testMainJob } from "./main-job.ts";
import { expectTranscript, RUNS_ALL, transcriptOn } from "./support.ts";
import { Wine, windowsPath } from "./wine.ts";
import { hasWine, NODE_EXE, WINE } from "./wine-programs.ts";

const disk = await mountFoldingDisk();
await disk?.unmount();

describe.skipIf(!(hasWine && hasMercurial7) && !process.env.CI)("under Wine", () => {
  let wine: Wine;
  beforeAll(() => {
    wine = new Wine();
  });
  afterAll(() => wine.stop());

  testMainJob(() => wine);
  const transcripts = [
    "windows-basics",
    ...(RUNS_ALL || !disk ? ["case-names", "case-collisions"] : []),
    ...(RUNS_ALL
      ? [
          "case-renames",
          "windows-paths",
          "windows-files",
          "windows-flags",
          "windows-processes",
          "windows-settings",
          "windows-resident",
        ]
      : []),
  ];
  for (const name of transcripts)
    test(name, () => expectTranscript(wine, name, /renames|flags/.test(name) ? "undo =\n" : ""));

  test.runIf(RUNS_ALL)("the demo", () => {
    const demo = join(wine.package, "scripts/demo.js");
    buildSync({ entryPoints: [join(PROJECT_ROOT, "scripts/demo.ts")], format: "cjs", outfile: demo });
    const output = transcriptOn(wine, `cmd node '${windowsPath(demo)}'`);
    expect(output).toMatch(
      /Add the checkout \[basket\]\n\|\no {2}\w{12} Add a basket\n\|\no {2}\w{12} List the prices/,
    );
    expect(output).toMatch(/hg verify --quiet\n\n$/);
  });

  test.runIf(RUNS_ALL)("the standalone hg.exe", () => {
    const program = join(wine.folder, "standalone/hg.exe");
    const build = ["--import", "tsx", "scripts/build/standalone.ts", "--node", NODE_EXE, program];
    execFileSync(process.execPath, build, { cwd: PROJECT_ROOT, stdio: "pipe" });
    const prelude = `${wine.prelude}; unset WINEPATH; hg() { ${WINE} '${program}' "$@"; }`;
    const lines = `hg init; change a one; change b two; hg update -q 0; change c three
      hg rebase -q -d 1 --config 'hooks.post-rebase="%HG%" log -T {desc}'; mercurial verify -q`;
    expect(transcriptOn({ prelude }, lines)).toMatch(/\nthreetwoone$/);
  });

  test.runIf(RUNS_ALL)(
    "the console has colour, width, characters, prompts and Ctrl-C",
    async ({ onTestFinished }) => {
      const sandbox = new Sandbox("[ui]\ninteractive = yes\npaginate = no\n");
      const tmux = (args) => sandbox.attempt(`tmux -u -S ../tmux ${args}`).output;
      writeFileSync(
        join(sandbox.path, "../rc"),
        `${wine.prelude}; unset COLUMNS; unset HISTFILE; PS1=ready:`,
      );
      sandbox.run("hg init; echo 1 > a; hg commit -qAm café; echo 2 > a");
      tmux("-f /dev/null new-session -d -x 93 -y 30 'exec bash --rcfile ../rc'");
      onTestFinished(() => void tmux("kill-server"));
      const capture = () => Buffer.from(tmux("capture-pane -pe"), "latin1").toString();
      const screen = expect.poll.bind(expect, capture, { timeout: 30_000 });
      const type = (text) => tmux(`send-keys '${text}' Enter`);
      await screen().toContain("ready:");

      type('clear; hg log -T "{label(\\"red\\", desc)} {termwidth}\\n"');
      await screen().toMatch(/\[31mcafé\S* 93\s+ready:/);
      type("clear; hg debuguigetpass");
      await screen().toContain("password:");
      type("sécret");
      await screen().toMatch(/password: *\n.*response: sécret\s+ready:/);
      type("clear; hg commit -im two; echo exit $?");
      await screen().toContain("examine changes to");
      type("y");
      await screen().toContain("record this change");
      // Windows ends a read from the console at Ctrl-C, but Wine goes on to the end of the line.
      tmux("send-keys C-c");
      type("y");
      await screen().toMatch(/interrupted!.*\n.*exit 255/);
      expect(sandbox.run("test ! -e .hg/wlock; hg status")).toBe("M a\n");
    },
  );
});
