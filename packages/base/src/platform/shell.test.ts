import { expect, test } from "vitest";
import { pipeThroughShell, runShell } from "./shell.ts";

const place = { env: process.env, cwd: "/" };

test("a command gets its input and its own bytes exactly", () => {
  const { output, errors, failure } = pipeThroughShell("cat; printf \udce9 >&2", place, Buffer.of(0, 0xff));
  expect([[...output], [...errors], failure]).toEqual([[0, 0xff], [0xe9], undefined]);
});

test("a command need not read its input", () => {
  const result = pipeThroughShell("true", place, Buffer.alloc(4 << 20));
  expect(result).toMatchObject({ failure: undefined, startError: undefined });
});

test("each way of failing is told apart", () => {
  expect(pipeThroughShell("exit 3", place).failure).toBe("exited with status 3");
  expect(pipeThroughShell("kill $$", place).failure).toBe("killed by signal 15");
  expect(pipeThroughShell("true", { ...place, cwd: `${import.meta.dirname}/missing` })).toMatchObject({
    failure: "exited with status 127",
    startError: { code: "ENOENT" },
  });
});

test("a command can open its streams by name, and loses nothing by it", () => {
  const script = "echo 1; cat /dev/stdin > /dev/stdout; echo 3 >&2; echo 4 > /dev/stderr; exit 143";
  const { output, errors, failure } = pipeThroughShell(script, place, Buffer.from("2\n"));
  expect([`${output}`, `${errors}`, failure]).toEqual(["1\n2\n", "3\n4\n", "exited with status 143"]);
  const gathered = runShell(script, place.env, place.cwd);
  expect([`${gathered.output}`, gathered.exitCode]).toEqual(["1\n3\n4\n", 143]);
});
