import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

test("status of enough files to use a second thread sees every kind of change", () => {
  const output = new Sandbox().run(`
    hg init; mkdir many; (cd many; seq 10000 25999 | xargs touch -t 200001010000); hg commit -qAm all; hg status
    echo a > many/10001; echo a > many/25990; chmod +x many/25991; rm many/25992
    rm many/25993; mkdir many/25993; ln -sf elsewhere many/25994
    hg status; HGMODULEPOLICY=pure hg status`);
  expect(output).toBe(
    "M many/10001\nM many/25990\nM many/25991\nM many/25994\n! many/25992\n! many/25993\n".repeat(2),
  );
});

/** Files of every kind, in which a second version changes the contents and some of the kinds. */
function writeVersion(root: string, version: number) {
  for (let file = 0; file < 1200; file++) {
    const path = join(root, `folder${file % 7}/part${file >> 6}/caf\u00e9 ${file}`);
    const kind = (file + version * (file % 3)) % 200;
    mkdirSync(dirname(path), { recursive: true });
    if (kind === 0) symlinkSync(`target ${version}`, path);
    else writeFileSync(path, `${file} ${version}\n`.repeat(kind === 1 ? 20_000 : file % 5));
    if (kind % 10 === 2) chmodSync(path, 0o755);
  }
}

comparisonTest("a checkout of enough files to use a second thread leaves what Mercurial's does", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init ours");
  for (const version of [0, 1]) {
    sandbox.run("rm -rf ours/folder*");
    writeVersion(join(sandbox.path, "ours"), version);
    sandbox.run(`hg -R ours commit -qAm ${version}`);
  }
  sandbox.run(`
    for file in ours/folder6/part18/*; do rm "$file"; mkdir "$file"; done
    cp -Rp ours theirs; cp -Rp ours private`);
  const checkOut = (copy: string) => `
    cd ${copy}; hg update --clean 0; hg status
    find folder* ! -type d -printf '%p %y %m %s %l\\n' | sort; find folder* -type f | sort | xargs -d '\\n' cat | cksum`;
  expect(sandbox.run(checkOut("ours"))).toBe(sandbox.run(checkOut("theirs"), "mercurial"));
  expect(sandbox.run("cd ours; hg status", "mercurial")).toBe("");
  const modes = sandbox.run(`
    cd private; find folder[0-5] -name '*3' -type f -exec chmod 660 {} +; hg update -q --clean 0
    find folder[0-5] -name '*3' -type f -printf '%m\\n' | sort -u`);
  expect(modes).toBe("660\n");
});
