import { execFileSync } from "node:child_process";
import { chmodSync, statSync, symlinkSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { toBytes, toText } from "./bytes.ts";
import { platform } from "./platform.ts";

const { files, paths, shell } = platform;
const NOT_UTF8 = "caf\udce9";

function scratch() {
  const folder = files.makeTemporaryFolder(`${NOT_UTF8}-`, process.env);
  onTestFinished(() => files.remove(folder));
  return folder;
}

test("names that are not UTF-8 keep their bytes", () => {
  const folder = scratch();
  const path = paths.join(folder, NOT_UTF8);
  files.write(path, NOT_UTF8);
  expect(files.list(folder)).toEqual([NOT_UTF8]);
  expect([...files.read(path)]).toEqual([0x63, 0x61, 0x66, 0xe9]);
  expect(paths.basename(files.realPath(path))).toBe(NOT_UTF8);
  expect(files.info(path)).toEqual({
    kind: "file",
    size: 4,
    modified: statSync(Buffer.from(toBytes(path))).mtimeMs / 1000,
    isExecutable: false,
    isOurs: true,
  });
  files.remove(folder);
  expect(files.exists(folder)).toBe(false);
});

test("a pending file appears only when it is kept", () => {
  const folder = paths.join(scratch(), "new");
  const path = paths.join(folder, "blob");
  const contents = Buffer.alloc(3 << 19, "ab");
  for (const keeps of [false, true]) {
    const file = files.begin(path);
    file.write(contents);
    expect(files.exists(path)).toBe(false);
    if (keeps) file.keep();
    file.close();
    expect(() => file.write(contents)).toThrow("is closed");
    expect(files.list(folder)).toEqual(keeps ? ["blob"] : []);
  }
  expect(Buffer.concat([...files.readPieces(path)]).equals(contents)).toBe(true);
});

test("linking twice leaves no temporary name", () => {
  const folder = scratch();
  const [from, to] = ["from", "sub/to"].map((name) => paths.join(folder, name));
  files.write(from, "text");
  files.linkOrCopy(from, to);
  files.linkOrCopy(from, to);
  expect(files.list(paths.dirname(to))).toEqual(["to"]);
  expect(toText(files.read(to))).toBe("text");
});

test("links are followed only on request, and a program must be executable", () => {
  const folder = files.makeTemporaryFolder("programs-", process.env);
  onTestFinished(() => files.remove(folder));
  const [tool, link] = ["tool", "link"].map((name) => paths.join(folder, name));
  symlinkSync("tool", link);
  expect([files.exists(link), files.info(link)?.kind]).toEqual([false, "link"]);
  files.write(tool, "");
  chmodSync(tool, 0o640);
  expect(files.info(link, { followLink: true })?.kind).toBe("file");
  const place = { env: { PATH: "/nowhere:." }, cwd: folder };
  expect(shell.findProgram("tool", place)).toBeUndefined();
  files.setExecutable(tool, true);
  expect(statSync(tool).mode & 0o777).toBe(0o750);
  expect(shell.findProgram("tool", place)).toBe(tool);
});

test("a quoted word reaches the program as it is", () => {
  const words = ["", "plain", "it's", "a b\n$HOME `id` \\ *"];
  const command = shell.inParallel([`printf '%s|' ${words.map(shell.quote).join(" ")}`]);
  expect(execFileSync("sh", ["-c", command], { encoding: "utf8" })).toBe(`${words.join("|")}|`);
});
