import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { stopServer } from "../exchange/servers.ts";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";

const EXTENSION = `
import { defineExtension } from "amalgam-hg";
namespace Words { export const greeting: string = "changesets"; }
export const later = async ({ repo, ui }) => ui.write(await repo.lookup("t").message);
export default defineExtension({
  name: "count",
  setup(host) {
    host.commands.add({ name: "count", summary: "", run: ({ repo, ui }) => ui.write([...repo.revs("all()")].length + " " + Words.greeting) });
  },
});`;

test("the standalone executable rebases, edits history, loads an extension and serves, on an empty PATH", async () => {
  const sandbox = new Sandbox("[extensions]\nrebase =\nhistedit =\ncount = ~/count.ts\n");
  execFileSync(
    process.execPath,
    ["--import", "tsx", "scripts/build/standalone.ts", join(sandbox.path, "bin/hg")],
    {
      cwd: PROJECT_ROOT,
    },
  );
  sandbox.run(`cat > ~/count.ts <<'END'${EXTENSION}\nEND`);
  const output = sandbox.run(`
    PATH=; hg() { "$HOME/work/bin/hg" "$@"; }
    hg init r; cd r
    for name in base main; do echo $name > $name; hg commit -qAm $name; done
    hg update -q 0
    for name in one two three; do echo $name > $name; hg commit -qAm $name; done
    hg rebase -q -d 1
    printf 'pick 4\\npick 2\\nroll 3\\n' | hg histedit -q 2 --commands -
    HGMODULEPOLICY=accelerated hg verify -q
    hg log -T '{desc}: {files}\\n'
    hg count --config 'hooks.post-count="$HG" id -n'
    hg tag -l t --config hooks.tag=js:~/count.ts:later
    hg serve -d -a 127.0.0.1 -p 0 --print-url --pid-file ../pid > ../url`);
  const read = (name) => readFileSync(join(sandbox.path, name), "utf8").trim();
  const pid = Number(read("pid"));
  onTestFinished(() => stopServer(pid));
  expect(output).toBe("one: one two\nthree: three\nmain: main\nbase: base\n4 changesets3\none");
  expect(await (await fetch(`${read("url")}file/tip/two`)).text()).toContain('<td class="line">two</td>');
});
