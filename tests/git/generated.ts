// A Git history with branches, merges, renames, copies, modes and tags, the same for a given size.
import { execFileSync } from "node:child_process";
import { Dice } from "../model/dice.ts";

type Tree = Map<string, { mode: string; text: string }>;

const BRANCHES = ["main", "fix", "next/ui"];

function lines(dice: Dice, count: number) {
  return Array.from(
    { length: count },
    (_, line) => `  call(${dice.below(`${line}`, 1e9)}, "${line}");\n`,
  ).join("");
}

function edited(dice: Dice, text: string) {
  const all = text.split(/(?<=\n)/);
  all.splice(
    dice.below("line", all.length),
    dice.below("removed", 4),
    lines(dice, 1 + dice.below("added", 5)),
  );
  return all.join("");
}

function change(dice: Dice, tree: Tree, files: number) {
  const [path, file] = [...tree][dice.below("file", tree.size)] ?? [];
  const fresh = `src/part${dice.below("folder", 12)}/file${dice.below("name", 1e6)}.c`;
  const weights = { edit: 40, add: tree.size < files ? 20 : 0, rename: 3, copy: 1, remove: 2, mode: 1 };
  const kind = dice.weighted("kind", weights);
  if (!file || kind === "add")
    tree.set(fresh, { mode: "100644", text: lines(dice, 10 + dice.below("size", 300)) });
  else if (kind === "edit") tree.set(path, { ...file, text: edited(dice, file.text) });
  else if (kind === "mode") tree.set(path, { ...file, mode: file.mode === "100644" ? "100755" : "100644" });
  else {
    if (kind !== "remove")
      tree.set(fresh, dice.chance("same", 0.5) ? file : { ...file, text: edited(dice, file.text) });
    if (kind !== "copy") tree.delete(path);
  }
}

const data = (text: string) => `data ${Buffer.byteLength(text)}\n${text}\n`;

export function generateHistory(folder: string, commits: number, files: number) {
  const tips = new Map<string, { mark: number; tree: Tree }>();
  const stream: string[] = [];
  for (let mark = 1; mark <= commits; mark++) {
    const dice = new Dice(`${mark}`);
    const branch = mark === 1 || mark === commits ? "main" : BRANCHES[dice.below("branch", BRANCHES.length)];
    const parent = tips.get(branch) ?? tips.get("main");
    const other = dice.chance("merge", 0.25)
      ? tips.get(BRANCHES[dice.below("other", BRANCHES.length)])
      : undefined;
    const tree: Tree = new Map(parent?.tree);
    for (const [path, file] of other?.tree ?? []) if (dice.chance(path, 0.1)) tree.set(path, file);
    for (let turn = dice.below("changes", 3); turn >= 0; turn--)
      change(new Dice(`${mark}/${turn}`), tree, files);
    const person = `Person ${dice.below("person", 20)} <person@example.org> ${1e9 + mark * 600} +0100`;
    const message = `Change ${mark}\n\n${lines(dice, dice.below("body", 12))}${dice.chance("untidy", 0.1) ? " \r\nend" : ""}`;
    stream.push(`commit refs/heads/${branch}\nmark :${mark}\ncommitter ${person}\n${data(message)}`);
    if (parent) stream.push(`from :${parent.mark}\n`);
    if (other && other !== parent) stream.push(`merge :${other.mark}\n`);
    for (const path of parent?.tree.keys() ?? []) if (!tree.has(path)) stream.push(`D ${path}\n`);
    for (const [path, file] of tree)
      if (parent?.tree.get(path) !== file) stream.push(`M ${file.mode} inline ${path}\n${data(file.text)}`);
    if (mark % 50 === 0) stream.push(`tag v${mark}\nfrom :${mark}\ntagger ${person}\n${data("A release")}`);
    tips.set(branch, { mark, tree });
  }
  execFileSync("git", ["init", "--quiet", "--bare", "--initial-branch=main", folder]);
  execFileSync("git", ["-C", folder, "fast-import", "--quiet"], { input: stream.join("") });
}
