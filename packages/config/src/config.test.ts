import { describe, expect, test } from "vitest";
import { Config } from "./config.ts";
import { parseHgrc } from "./grammar.ts";
import { readStatements } from "./read-file.ts";
import { parseByteCount, parseList } from "./values.ts";

function configOf(text, env = {}, trusted = true) {
  const config = new Config({ env, cwd: "/work" });
  config.addFile(readStatements(Buffer.from(text), "/etc/hgrc", config.surroundings), "/home", trusted);
  return config;
}

describe("the grammar", () => {
  test("joins continuation lines across comments, and keeps what looks like a comment in a value", () => {
    const config = configOf("[a]\nx = one ; two\n# skipped\n  three  \n\ny=\n");
    expect(config.items("a")).toEqual([
      ["x", "one ; two\nthree"],
      ["y", ""],
    ]);
  });

  test("reads the same from CRLF, CR, no-break spaces, a byte-order mark and UTF-16", () => {
    const text = "[ui]\nusername = Zoë\n";
    const saved = [
      text.replaceAll("\n", "\r\n"),
      text.replaceAll("\n", "\r"),
      text.replaceAll(" ", "\u00a0"),
      `\ufeff${text.trimEnd()}`,
      Buffer.from(`\ufeff${text}`, "utf16le"),
    ];
    for (const contents of saved) expect(configOf(contents).string("ui", "username")).toBe("Zoë");
  });

  test("names the line that it cannot read", () => {
    expect(() => parseHgrc("[a]\n\n  x = 1\n", "file")).toThrow(
      expect.objectContaining({ location: "file:3", message: "unexpected leading whitespace:   x = 1" }),
    );
  });
});

test.each([
  ['"Doe, Jane", bob  carol,,', ["Doe, Jane", "bob", "carol"]],
  ['foo"bar baz', ['foo"bar', "baz"]],
  ['"say \\"hi\\"" ""', ['say "hi"', ""]],
  ['"never closed', ['"never', "closed"]],
])("the list %s", (text, items) => expect(parseList(text)).toEqual(items));

test("sizes", () => {
  expect(["42", "1.5k", "10 MB", "7b", "lots"].map(parseByteCount)).toEqual([
    42,
    1536,
    10485760,
    7,
    undefined,
  ]);
});

describe("settings", () => {
  test("fall back to the caller's default, then to Mercurial's", () => {
    const config = new Config();
    expect(config.integer("ui", "timeout")).toBe(600);
    expect(config.integer("ui", "timeout", 5)).toBe(5);
    expect(config.string("merge-tools", "mine.args")).toBe("$local $base $other");
    expect(config.string("ui", "constructor")).toBeUndefined();
  });

  test("refuse a value of the wrong type", () => {
    expect(() => configOf("[ui]\nquiet = maybe").boolean("ui", "quiet")).toThrow(
      "ui.quiet is not a boolean ('maybe')",
    );
  });

  test("keep what untrusted files say apart", () => {
    const config = configOf("[hooks]\ncommit = true", {}, false);
    expect([config.has("hooks", "commit"), config.untrusted.has("hooks", "commit")]).toEqual([false, true]);
  });

  test("drop what changes the output under HGPLAIN", () => {
    const text = "[ui]\nverbose = 1\nusername = Test\n[alias]\nl = log";
    expect(configOf(text, { HGPLAIN: "" }).sections()).toEqual(["ui"]);
    expect(configOf(text, { HGPLAIN: "" }).items("ui")).toEqual([["username", "Test"]]);
    expect(configOf(text, { HGPLAINEXCEPT: "alias" }).sections()).toEqual(["alias", "ui"]);
  });

  test("are restored after an override, also one that fails later", async () => {
    const config = configOf("[ui]\nmerge = before");
    const failing = config.withOverrides({ "ui.merge": "during" }, async () => {
      await Promise.resolve();
      throw new Error(config.string("ui", "merge"));
    });
    await expect(failing).rejects.toThrow("during");
    expect([config.string("ui", "merge"), config.source("ui", "merge")]).toEqual(["before", "/etc/hgrc:2"]);
  });

  test("take a relative path from the file that has it", () => {
    const config = configOf("[web]\ncacerts = certs/$NAME.pem", { NAME: "own" });
    expect(config.path("web", "cacerts")).toBe("/etc/certs/own.pem");
  });
});
