// What a user does after an interrupted operation, and what must be true then.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { TestRepository } from "../../packages/sdk/src/testing.ts";
import { DRAFT_CONTENTS, type Operation, RESOLUTION, resolveByHand } from "./operations.ts";

export type Way = "continue" | "abort";

const REVERT = ["revert", "--all", "--rev=.", "--no-backup"];
const MOST_REFUSALS = 3;

/** The file that shows each command to be unfinished. */
export const STATE_FILES = {
  transplant: ".hg/transplant/journal",
  rebase: ".hg/rebasestate",
  histedit: ".hg/histedit-state",
  graft: ".hg/graftstate",
};

/** A changeset is known by its message, which rewriting keeps. */
interface Seen {
  readonly message: string;
  readonly phase: string;
  readonly bookmarks: readonly string[];
  /** The lines that it adds and removes. */
  readonly patch: string;
}

/** The visible changesets. */
export type State = readonly Seen[];

export async function readState(repo: TestRepository): Promise<State> {
  const template = "{desc}\\0{phase}\\0{bookmarks}\\0{if(startswith('filler', desc), '', diff())}\\0\\0\\n";
  const entries = (await repo.hg("log", "--template", template)).split("\0\0\n").slice(0, -1);
  return entries.map((entry) => {
    const [message, phase, names, diff = ""] = entry.split("\0");
    const patch = diff.match(/^[-+](?![-+]{2} ).*/gm)?.join(" ") ?? "";
    return { message, phase, bookmarks: names.split(" ").filter(Boolean), patch };
  });
}

function has(repo: TestRepository, file: string): boolean {
  return existsSync(join(repo.root, file));
}

function unfinishedCommand(repo: TestRepository): string | undefined {
  return Object.entries(STATE_FILES).find(([, file]) => has(repo, file))?.[0];
}

/** Mercurial's `recover` knows nothing of a strip in progress, so we must ask for our own. */
export async function finishStrip(repo: TestRepository): Promise<void> {
  if (!has(repo, ".hg/store/strip-in-progress")) return;
  const { stderr } = await repo.run(["tip"]);
  if (!stderr.includes("hg recover")) throw new Error(`an interrupted strip went unnoticed: ${stderr}`);
  await repo.hg("recover");
}

/** A checkout that was cut short leaves some files of each changeset. A merge that stopped is left alone. */
async function discardPartialCheckout(repo: TestRepository, { hasDraft }: Operation): Promise<void> {
  const isRewriting = unfinishedCommand(repo) !== undefined;
  if (!has(repo, ".hg/updatestate")) {
    if (hasDraft || (await repo.hg("status")) === "") return;
    if (isRewriting && (await repo.hg("resolve", "--list")) !== "") return;
  }
  await repo.hg(...(isRewriting ? REVERT : ["update", "--clean", "."]));
  await repo.hg("purge", "--no-confirm");
}

/** Does what each refusal of `--continue` asks for. */
async function continueThroughConflicts(repo: TestRepository, command: string, refusals = 0): Promise<void> {
  const { exitCode, stdout, stderr } = await repo.run([command, "--continue"]);
  if (exitCode === 0) return;
  const failure = new Error(`${command} --continue exited with ${exitCode}\n${stdout}${stderr}`);
  if (refusals === MOST_REFUSALS) throw failure;
  if (stderr.includes("hg revert --all")) await repo.hg(...REVERT);
  else if (/^U /m.test(await repo.hg("resolve", "--list"))) await resolveByHand(repo);
  else throw failure;
  await continueThroughConflicts(repo, command, refusals + 1);
}

/** Ends whatever is unfinished in one way or the other. Throws if a step fails. */
export async function cleanUp(repo: TestRepository, operation: Operation, way: Way): Promise<void> {
  // Mercurial's rollback leaves no journal, so it has to be run again.
  if (operation.program && operation.args[0] === "rollback" && has(repo, ".hg/store/undo"))
    await repo.hg("rollback", "--force");
  if (has(repo, STATE_FILES.transplant))
    await repo.hg("transplant", way === "abort" ? "--stop" : "--continue");
  const isUndoing = repo.read(".hg/store/operation-log/index").includes('"undoing"');
  await discardPartialCheckout(repo, operation);
  const command = unfinishedCommand(repo);
  if (command && way === "abort") await repo.hg(command, "--abort");
  if (command && way === "continue") {
    await continueThroughConflicts(repo, command).catch((error) => {
      // An abort that has begun may refuse to be turned around.
      if (!operation.args.includes("--abort")) throw error;
      return repo.hg(command, "--abort");
    });
  }
  if (isUndoing) await repo.hg("undo");
  if (unfinishedCommand(repo)) throw new Error(`${unfinishedCommand(repo)} is still in progress`);
}

export async function hasResolution(repo: TestRepository): Promise<boolean> {
  if (has(repo, "shared") && repo.read("shared") === RESOLUTION) return true;
  return (await readState(repo)).some(({ patch }) => patch.includes("+resolved by hand"));
}

/** @param known The states before the operation, after it, and after what it left unfinished was ended. */
function losses(now: State, known: readonly State[]): string[] {
  const hasMessage = (state: State, message: string) => state.some((other) => other.message === message);
  const holder = (state: State, name: string) => state.find((seen) => seen.bookmarks.includes(name))?.message;
  const isKnown = (seen: Seen, aspect: "phase" | "patch") =>
    known.flat().some((other) => other.message === seen.message && other[aspect] === seen[aspect]);
  const [before] = known;
  return [
    ...before
      .filter(
        ({ message }) => known.every((state) => hasMessage(state, message)) && !hasMessage(now, message),
      )
      .map(({ message }) => `lost the changeset '${message}'`),
    ...now
      .filter((seen) => !isKnown(seen, "phase"))
      .map(({ message, phase }) => `'${message}' became ${phase}`),
    ...now
      .filter((seen) => !isKnown(seen, "patch"))
      .map(({ message, patch }) => `'${message}' became ${patch}`),
    ...before
      .flatMap((seen) => seen.bookmarks)
      .filter((name) => !known.some((state) => holder(state, name) === holder(now, name)))
      .map((name) => `the bookmark ${name} is on '${holder(now, name) ?? "nothing"}'`),
  ];
}

export async function findDamage(
  repo: TestRepository,
  operation: Operation,
  known: readonly State[],
): Promise<string[]> {
  const complaints: string[] = [];
  for (const command of ["verify", "summary"]) {
    const { exitCode, stderr } = await repo.run([command, "--quiet"]);
    if (exitCode !== 0 || stderr !== "") complaints.push(`${command}: ${stderr}`);
  }
  if (operation.hasDraft && repo.read("draft") !== DRAFT_CONTENTS) complaints.push("lost uncommitted work");
  return [...complaints, ...losses(await readState(repo), known)];
}
