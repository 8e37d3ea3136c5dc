import { expect, test } from "vitest";
import { itemsFromGit } from "./from-git.ts";

test.each([
  ["[user] # me\n\tname = Jane\n[author] ; other\n\tname = Bob\n", "Jane"],
  ['[User]name = "Doe; Jane" # me\n[user "work"]\nname = Bob', "Doe; Jane"],
  ["[core]\r\n\teditor = '/opt/my editor/run'\r\n", "'/opt/my editor/run'"],
  ['[core]\n# editor = x\n\teditor = vim -c \\"set \\\ntw=72\\" "#"1 \\\\', 'vim -c "set tw=72" #1 \\'],
  ["[core]\n\tpager = less\n[core]\n\tpager = true\n", "true"],
])("%j is read as Git reads it", (text, value) => {
  expect(itemsFromGit(text).map((item) => item[2])).toEqual([value]);
});
