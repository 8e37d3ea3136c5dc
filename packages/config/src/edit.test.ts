import { expect, test } from "vitest";
import { withItem } from "./edit.ts";
import { itemsFromGit } from "./from-git.ts";

test.each([
  ["an empty file", "", "[extensions]\nrebase =\n"],
  ["a file without the section", "[ui]\nquiet = 1", "[ui]\nquiet = 1\n\n[extensions]\nrebase =\n"],
  ["the section's end", "[extensions]\na =\n# b\n[ui]\n", "[extensions]\na =\nrebase =\n# b\n[ui]\n"],
  ["its own line", "[extensions]\r\n# why\r\nrebase = !\r\n", "[extensions]\r\n# why\r\nrebase =\r\n"],
  ["a continued line", "[extensions]\nrebase = a\n# note\n  b\n", "[extensions]\nrebase =\n# note\n"],
  ["an %unset", "[extensions]\n%unset rebase\n", "[extensions]\nrebase =\n"],
])("an item is put in %s", (_place, before, after) => {
  expect(withItem(before, "hgrc", ["extensions", "rebase", ""])).toBe(after);
});

test("Git's settings are read in Git's syntax", () => {
  const text =
    '[User]\n\tName = "Alice A." ; me\n\temail=alice@example.com\n  [core]\n\texcludesFile = ~/.ignore\n\tbare';
  expect(itemsFromGit(text)).toEqual([
    ["ui", "username", "Alice A. <alice@example.com>"],
    ["ui", "ignore.git", "~/.ignore"],
  ]);
});
