import { expect, test } from "vitest";
import { pipeThroughShell } from "./shell.ts";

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
  expect(pipeThroughShell("kill $$", place).failure).toBe("killed by SIGTERM");
  expect(pipeThroughShell("true", { ...place, cwd: `${import.meta.dirname}/missing` })).toMatchObject({
    failure: "exited with status 127",
    startError: { code: "ENOENT" },
  });
});
