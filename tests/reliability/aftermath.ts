// What a user does after an interrupted operation, and what must be true then.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { TestRepository } from "@amalgam/sdk/testing";
import { DRAFT_CONTENTS, type Operation } from "./operations.ts";

export type Way = "continue" | "abort";

/** What must not be lost. A changeset is known by its message, which rewriting keeps. */
export interface State {
  readonly changesets: readonly { readonly message: string; readonly phase: string }[];
  /** The message of each bookmark's changeset. */
  readonly bookmarks: ReadonlyMap<string, string>;
}

export async function readState(repo: TestRepository): Promise<State> {
  const log = await repo.hg("log", "--template", "{desc}|{phase}|{bookmarks}\\n");
  const rows = log
    .trim()
    .split("\n")
    .map((line) => line.split("|"));
  return {
    changesets: rows.map(([message, phase]) => ({ message, phase })),
    bookmarks: new Map(
      rows.flatMap(([message, , names]) =>
        names ? names.split(" ").map((name) => [name, message] as const) : [],
      ),
    ),
  };
}

/** Recovers, and ends whatever is unfinished in one way or the other. Throws if a step fails. */
export async function cleanUp(repo: TestRepository, { draft }: Operation, way: Way): Promise<void> {
  const has = (file: string) => existsSync(join(repo.root, ".hg", file));
  const recovery = await repo.run(["recover"]);
  if (recovery.exitCode > 1) throw new Error(`recover failed: ${recovery.stderr}`);
  if (has("transplant/journal")) await repo.hg("transplant", way === "abort" ? "--stop" : "--continue");
  const isUndoing = readdirSync(join(repo.root, ".hg/operations")).some((file) => file.endsWith(".undoing"));
  // A checkout that was cut short leaves some files of each changeset.
  if (has("updatestate") || (!draft && (await repo.hg("status")) !== "")) {
    const isRewriting = has("rebasestate") || has("histedit-state");
    await repo.hg(...(isRewriting ? ["revert", "--all", "--no-backup"] : ["update", "--clean", "."]));
    await repo.hg("purge", "--no-confirm");
  }
  if (has("rebasestate")) await repo.hg("rebase", `--${way}`);
  if (has("histedit-state")) await repo.hg("histedit", `--${way}`);
  if (isUndoing) await repo.hg("undo");
}

function losses(now: State, before: State, after: State): string[] {
  const has = (state: State, message: string) => state.changesets.some((other) => other.message === message);
  const known = [...before.changesets, ...after.changesets];
  return [
    ...before.changesets
      .filter(({ message }) => has(after, message) && !has(now, message))
      .map(({ message }) => `lost the changeset '${message}'`),
    ...now.changesets
      .filter(
        ({ message, phase }) => !known.some((other) => other.message === message && other.phase === phase),
      )
      .map(({ message, phase }) => `'${message}' became ${phase}`),
    ...[...before.bookmarks]
      .filter(
        ([name, message]) => ![message, after.bookmarks.get(name)].includes(now.bookmarks.get(name) ?? ""),
      )
      .map(([name]) => `the bookmark ${name} is on '${now.bookmarks.get(name) ?? "nothing"}'`),
  ];
}

/** @param after The state that the operation gives when nothing interrupts it. */
export async function findDamage(
  repo: TestRepository,
  { draft }: Operation,
  before: State,
  after: State,
): Promise<string[]> {
  const complaints: string[] = [];
  for (const command of ["verify", "summary"]) {
    const { exitCode, stderr } = await repo.run([command, "--quiet"]);
    if (exitCode !== 0 || stderr !== "") complaints.push(`${command}: ${stderr}`);
  }
  if (draft && repo.read(draft) !== DRAFT_CONTENTS) complaints.push("lost uncommitted work");
  return [...complaints, ...losses(await readState(repo), before, after)];
}
