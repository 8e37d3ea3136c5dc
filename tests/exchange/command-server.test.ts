import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

const PYTHON = "/usr/bin/python3";
const hasHglib = spawnSync(PYTHON, ["-c", "import hglib"]).status === 0;

const SESSION = `
import hglib, io, subprocess
hglib.init(b"repo")
client = hglib.open(b"repo")
def commit(text):
    open("repo/f", "w").write(text)
    return client.commit(text.encode(), addremove=True)[0]
print(commit("one"), commit("two"), client.status(all=True))

subprocess.run("echo outside > repo/f; hg -R repo commit -m outside", shell=True, check=True)
print([entry.desc for entry in client.log()])

patch = client.export([b"2"])
client.update(b"1")
client.import_(io.BytesIO(patch), message=b"imported")
print(client.tip().desc, client.cat([b"repo/f"]))

open("repo/f", "w").write("changed")
answers = iter([b"y\\n", b"n\\n"])
client.rawcommand([b"revert", b"-i", b"--all"], prompt=lambda size, text: next(answers, b"n\\n"))
try:
    client.log(b"missing")
except hglib.error.CommandError as error:
    print(error.ret, error.out, error.err)
`;

test.skipIf(!hasHglib && !process.env.CI)(
  "python-hglib drives the server, which sees other processes' changes",
  () => {
    const sandbox = new Sandbox();
    writeFileSync(join(sandbox.path, "session.py"), SESSION);
    expect(sandbox.run(`${PYTHON} session.py`).split("\n")).toEqual([
      "0 1 [(b'C', b'f')]",
      "[b'outside', b'two', b'one']",
      "b'imported' b'outside\\n'",
      `10 b'' b"abort: unknown revision 'missing'\\n"`,
      "",
    ]);
  },
);

function block(text: string) {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(text.length);
  return Buffer.concat([length, Buffer.from(text)]);
}

test("each connection to a socket is served, with hooks' output on a channel", async () => {
  const sandbox = new Sandbox("[hooks]\npre-root = echo hooked\n");
  sandbox.run("hg init repo; hg -R repo serve -q --cmdserver unix -a socket -d --pid-file pid");
  const pid = Number(readFileSync(join(sandbox.path, "pid"), "utf8"));
  onTestFinished(() => void process.kill(pid));
  const idle = connect(join(sandbox.path, "socket"));
  await once(idle, "data");
  const busy = connect({ path: join(sandbox.path, "socket"), allowHalfOpen: true });
  busy.end(Buffer.concat([Buffer.from("runcommand\n"), block("root")]));
  const answer = (await buffer(busy)).toString("latin1");
  idle.destroy();
  expect(answer).toMatch(/^o\0\0\0.capabilities: getencoding runcommand\n/s);
  expect(answer).toContain("hooked\n");
  expect(answer.endsWith(`${sandbox.path}/repo\nr\0\0\0\x04\0\0\0\0`)).toBe(true);
});
