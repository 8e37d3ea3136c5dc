// Shows a rebase and a histedit in a temporary repository.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const HGRC = `[ui]
username = Demo <demo@example.com>
paginate = false
[extensions]
histedit =
rebase =
[command-templates]
log = {node|short} {desc|firstline}{if(bookmarks, ' [{bookmarks}]')}\\n
`;

const launcher = resolve(__dirname, "../bin/hg");
const home = mkdtempSync(join(tmpdir(), "amalgam-demo-"));
const root = join(home, "project");

function hg(args: readonly string[], input = ""): string {
  const env = { ...process.env, HGRCPATH: join(home, "hgrc") };
  const cwd = args[0] === "init" ? home : root;
  const { stdout, stderr, status } = spawnSync(process.execPath, [launcher, ...args], { cwd, env, input });
  if (status !== 0) throw new Error(`hg ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return `${stdout}${stderr}`;
}

function show(args: readonly string[], input = ""): void {
  const typed = input ? ` <<EOF\n${input}EOF` : "";
  console.log(`$ hg ${args.join(" ")}${typed}\n${hg(args, input)}`);
}

function commit(file: string, contents: string, message: string): void {
  writeFileSync(join(root, file), contents);
  hg(["commit", "--addremove", "--message", message]);
}

function makeHistory(): void {
  writeFileSync(join(home, "hgrc"), HGRC);
  hg(["init", root]);
  commit("README", "A shop.\n", "Start the shop");
  commit("prices.txt", "tea 3\n", "List the prices");
  hg(["bookmark", "--inactive", "main"]);
  hg(["update", "0"]);
  hg(["bookmark", "basket"]);
  commit("basket.js", "export const bakset = [];\n", "Add a basket");
  commit("debug.log", "here\n", "Log while debugging");
  commit("checkout.js", "export function pay() {}\n", "Add the checkout");
  commit("basket.js", "export const basket = [];\n", "Fix a typo in the basket");
}

try {
  makeHistory();
  console.log("The basket work began before main moved on.\n");
  show(["log", "-G"]);
  show(["rebase", "-d", "main"]);
  show(["log", "-G"]);

  console.log("Now fold the typo's fix into its cause, and drop the debugging.\n");
  const [basket, debugging, checkout, typo] = hg(["log", "-r", "basket % main"]).split("\n");
  show(
    ["histedit", "basket~3", "--commands", "-"],
    `pick ${basket}\nroll ${typo}\ndrop ${debugging}\npick ${checkout}\n`,
  );
  show(["log", "-G"]);
  show(["verify", "--quiet"]);
} finally {
  rmSync(home, { recursive: true, force: true });
}
