import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { toBytes, toText } from "../../bytes.ts";
import { Encoding } from "../../encoding.ts";
import {
  cmdArguments,
  cmdQuote,
  expandWindowsVariables,
  firstCmdWord,
  programCandidates,
  translateToCmd,
} from "./cmd-words.ts";
import { decodePage, encodePage, fitsPage } from "./code-page.ts";
import { whileHeld } from "./held-files.ts";
import { foldAsNtfs, leadsElsewhere, rarerDeviceIn, shortNameClash } from "./names.ts";
import { pathForNode, windowsPaths, withoutSlashBeforeDrive } from "./paths.ts";
import { parseQuery } from "./registry.ts";
import { windowsSystemSettings, windowsUserSettings } from "./settings.ts";
import { expandWildcards } from "./wildcards.ts";

const { raw } = String;
const hex = (text) => toBytes(text).toString("hex");
const fromHex = (digits) => toText(Buffer.from(digits, "hex"));

afterEach(() => vi.unstubAllEnvs());

test("names are the bytes of the code page", () => {
  expect([hex(encodePage("é€", 1252)), hex(encodePage("ж", 1251)), hex(encodePage("表", 932))]).toEqual([
    "e980",
    "e6",
    "955c",
  ]);
  expect(decodePage("Á", 1252)).toBe("Ã\x81");
  expect([fitsPage("Á", 1252), fitsPage(encodePage("ж", 1252), 1252), fitsPage(fromHex("95"), 932)]).toEqual([
    true,
    false,
    false,
  ]);
  expect([fitsPage("é", 65001), fitsPage(fromHex("e9"), 65001)]).toEqual([true, false]);
  expect(decodePage("\x1a2e;\x1a2f;", 1252)).toBe("\x1a2e;\x1a2f;");
});

test("any characters come back from any page, and any bytes from a page of single bytes", () => {
  const characters = fc.string({ unit: "grapheme" });
  const pages = fc.constantFrom(874, 932, 936, 949, 950, 1250, 1251, 1252, 65001);
  fc.assert(
    fc.property(characters, pages, (text, page) => decodePage(encodePage(text, page), page) === text),
    { seed: 1 },
  );
  const everyByte = toText(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));
  for (const page of [874, 1250, 1252, 1253]) expect(fitsPage(everyByte, page)).toBe(true);
});

test("typed text is stored whole, and ASCII needs no code page", () => {
  const name = vi.fn(() => "cp1252");
  const system = { name, decode: (text) => decodePage(text, 1252) };
  const [own, utf8] = [undefined, "utf-8"].map(
    (chosen) => new Encoding(chosen, "strict", false, "latin1", system),
  );
  expect([own.toLocal("a"), own.encode("a"), name.mock.calls.length]).toEqual(["a", "a", 0]);
  for (const encoding of [own, utf8]) expect(encoding.fromLocal(encodePage("é ж", 1252))).toBe("é ж");
  expect([hex(own.toLocal("é ж")), utf8.fromLocal("é")]).toEqual(["e9203f", "é"]);
});

test("paths have one form", () => {
  const { resolve, join, dirname, relative, basename } = windowsPaths;
  expect(resolve("C:/work", raw`sub\..\a/b`)).toBe("C:/work/a/b");
  expect([resolve("C:/work", raw`\top`), resolve("C:/work", "c:here"), resolve("C:/work", "d:\\")]).toEqual([
    "C:/top",
    "C:/work/here",
    "D:/",
  ]);
  expect(
    [raw`\\?\c:\long`, raw`\\?\UNC\host\share\a`, raw`\\host\share\a`].map((path) => resolve(path)),
  ).toEqual(["C:/long", "//host/share/a", "//host/share/a"]);
  expect([dirname("C:/a"), dirname("C:/"), dirname("//host/share/")]).toEqual([
    "C:/",
    "C:/",
    "//host/share/",
  ]);
  expect([relative("C:/a/b", "c:/A/c"), withoutSlashBeforeDrive("/C:/a")]).toEqual(["../c", "C:/a"]);
  expect(pathForNode("C:/work/nul")).toBe(raw`\\.\NUL`);
  vi.stubEnv("HGCODEPAGE", "932");
  const name = encodePage("表a", 932);
  expect([join("C:\\", name), basename(`C:/${name}`)]).toEqual([`C:/${name}`, name]);
});

test("names that lead elsewhere, or to a device", () => {
  const bad = [raw`..\a`, "C:a", "a:stream", ".hg /hgrc", ".HG../hgrc", "a/.. /b", "a/.../b", "hg~1./hgrc"];
  expect(bad.filter((path) => !leadsElsewhere(path))).toEqual([]);
  expect([".hgignore", "a.b/.c", "..a", "a b"].filter(leadsElsewhere)).toEqual([]);
  expect(["a/conin$", "COM².txt", "nul .txt", "null"].map(rarerDeviceIn)).toEqual([
    "conin$",
    "COM²",
    "nul ",
    undefined,
  ]);
});

test("short names and capitals", () => {
  expect(shortNameClash(["a/long name.text", "a/LONGNA~1.TEX"])).toEqual([
    "a/LONGNA~1.TEX",
    "a/long name.text",
  ]);
  expect(shortNameClash([".hgsub", "hgsub~1"])).toEqual(["hgsub~1", ".hgsub"]);
  expect(shortNameClash(["b/long name.text", "a/LONGNA~1.TEX", "file~1", "file", "notes~"])).toBeUndefined();
  expect(foldAsNtfs("aéßıe\u0301")).toBe("AÉßıE\u0301");
});

test("wildcards", () => {
  const folders = { "": ["a.txt", "B.TXT", ".c.txt", "d", "[x]"], "d/": ["e.txt"], "C:/d/": ["f"] };
  const expand = (word) => expandWildcards(word, (folder) => folders[folder]).join(" ");
  expect(["*.txt", "*/*.txt", ".*", "[!a].txt", "*/", "C:/d/?"].map(expand)).toEqual([
    "B.TXT a.txt",
    "d/e.txt",
    ".c.txt",
    "B.TXT",
    "d/",
    "C:/d/f",
  ]);
  expect(["*.c", "[x]", "[z-a]", "(["].map(expand)).toEqual(["*.c", "[x]", "[z-a]", "(["]);
});

test("a quoted word has nothing that cmd.exe acts on", () => {
  expect(["a.txt", "", "a&b", 'a"b', "end\\", "C:/a b/c", "%OS%"].map(cmdQuote)).toEqual([
    "a.txt",
    '""',
    '"a&b"',
    '"a""b"',
    raw`"end\\"`,
    raw`"C:\a b\c"`,
    '"%%cd:~,%OS%%cd:~,%"',
  ]);
  const words = fc.string({ unit: fc.constantFrom(...'a "\\&|<>^%!()') });
  const outsideQuotes = (word) => cmdQuote(word).replace(/"[^"]*"/g, "");
  fc.assert(
    fc.property(words, (word) => /^a*$/.test(outsideQuotes(word))),
    { seed: 1 },
  );
});

test("command lines", () => {
  expect(cmdArguments("a && b", "C:/work").join(" ")).toBe('/d /e:on /v:off /s /c "a && b"');
  expect(cmdArguments("a", "//host/share/b").at(-1)).toMatch(raw`pushd "\\host\share\b" && a`);
  expect(() => cmdArguments('a "b\nc"', "C:/")).toThrow("several lines");
  expect([raw`"C:\a b\c" d`, "@a|b"].map(firstCmdWord)).toEqual([raw`C:\a b\c`, "a"]);
  const env = { A: "1", PATH: 'C:/x;;"C:/y"', PATHEXT: ".EXE;.CMD" };
  expect(expandWindowsVariables("%a% $A ${A} %B% 5%", env)).toBe("1 1 1 %B% 5%");
  expect(translateToCmd(raw`$A $B '$A' \$A ~/x a~b`, env)).toBe('%A% $B "$A" $A %USERPROFILE%/x a~b');
  expect(programCandidates("hg", env)).toEqual(["C:/x/hg.exe", "C:/x/hg.cmd", "C:/y/hg.exe", "C:/y/hg.cmd"]);
  expect(programCandidates(raw`.\a.CMD`, env)).toEqual([raw`.\a.CMD`]);
});

test("settings are found in Mercurial's order", () => {
  expect(windowsSystemSettings({ PROGRAMDATA: "C:\\D" }, "C:/I", raw`C:\R;C:\r.ini`).join(" ")).toBe(
    "C:/D/Mercurial/hgrc.d C:/D/Mercurial/mercurial.ini C:/D/Mercurial/hgrc C:/I/mercurial.ini C:/I/hgrc.d C:/R C:/r.ini",
  );
  expect(windowsUserSettings({ HOME: "C:\\H", USERPROFILE: "C:\\U" }).join(" ")).toBe(
    "C:/H/mercurial.ini C:/H/.hgrc C:/U/mercurial.ini C:/U/.hgrc",
  );
  const printed = (value) => `\r\nHKEY_LOCAL_MACHINE\\K\r\n    (Par défaut)    REG_SZ    ${value}\r\n\r\n`;
  expect([raw`C:\a (x86)`, "(non définie)"].map((value) => parseQuery(printed(value)))).toEqual([
    raw`C:\a (x86)`,
    undefined,
  ]);
});

test("only a refusal is tried again, and not for ever", () => {
  const attempts = (code) => {
    const change = vi.fn(() => {
      throw Object.assign(new Error(code), { code });
    });
    expect(() => whileHeld(change, [0, 0])).toThrow(code);
    return change.mock.calls.length;
  };
  expect(["EBUSY", "ENOENT"].map(attempts)).toEqual([3, 1]);
});
