import { expect, onTestFinished } from "vitest";
import { createEmptyRepository } from "../reliability/workbench.ts";

export const MARKERS = "[experimental]\nevolution.createmarkers = true\nevolution.allowunstable = true\n";

export async function emptyRepository(hgrc = "") {
  const repo = await createEmptyRepository(`[extensions]\namend =\nuncommit =\nabsorb =\n${hgrc}`);
  onTestFinished(() => repo.close());
  return repo;
}

/** A public base with one changeset on it, `theirs`, and a checked-out stack of three beside that. */
export async function forkedRepository(hgrc = "") {
  const repo = await emptyRepository(hgrc);
  await repo.commit("base", { shared: "base\n" });
  await repo.hg("phase", "--public", ".");
  await repo.commit("theirs", { shared: "theirs\n" });
  await repo.hg("update", "0");
  await repo.hg("bookmark", "work");
  for (const name of ["one", "two", "three"]) await repo.commit(name, { [name]: `${name}\n` });
  return repo;
}

/** The command must fail for that reason, and change nothing. */
export async function expectRefused(repo, reason, args = ["undo"]) {
  const before = await snapshot(repo);
  const { exitCode, stderr } = await repo.run(args);
  expect(stderr).toMatch(reason);
  expect(exitCode).toBe(255);
  expect(await snapshot(repo)).toBe(before);
}

export async function listed(repo, ...args) {
  const text = await repo.hg("undo", "--list", "-T", "{command}{if(undone, ' (undone)')}\\n", ...args);
  return text.split("\n").slice(0, -1);
}

export async function snapshot(repo) {
  const template = "{node} {phase} {bookmarks} {activebookmark} {obsolete}\n";
  const commands = [
    ["log", "--hidden", "-r", "sort(all(), node)", "-T", template],
    ["parents", "-T", "{node}\n"],
    ["branch"],
    ["diff", "--git"],
    ["status", "--copies", "--exclude", "**.orig"],
    ["verify", "-q"],
  ];
  let text = "";
  for (const command of commands) text += await repo.hg(...command);
  return text + (await repo.hg("debugobsolete")).split("\n").sort().join("\n");
}

export async function expectReversible(repo, operate) {
  const before = await snapshot(repo);
  await operate();
  const after = await snapshot(repo);
  expect(after).not.toBe(before);
  for (const [command, expected] of [
    ["undo", before],
    ["redo", after],
    ["undo", before],
  ]) {
    await repo.hg(command);
    expect(await snapshot(repo), command).toBe(expected);
  }
}
