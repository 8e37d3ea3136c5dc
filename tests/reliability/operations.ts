// The operations that are interrupted, and the repository that each starts from:
//
//   base - left 1 - left 2 [topic]
//        \ right 1 - right 2 (secret) [other]      made last, so that a strip has to set them aside
import type { TestRepository } from "../../packages/sdk/src/testing.ts";
import type { Program } from "../support/programs.ts";
import { editToSplit, fillInlineRevlogs, NEWER_FORMATS, SPLIT_FILES } from "./splitting.ts";
import { createEmptyRepository, type Workbench } from "./workbench.ts";

export interface Operation {
  readonly name: string;
  readonly args: readonly string[];
  readonly exitCode?: number;
  readonly hgrc?: string;
  readonly prepare?: (bench: Workbench) => Promise<unknown>;
  /** Who runs it, if not Amalgam. Mercurial is only killed. */
  readonly program?: Program;
  /** Who recovers afterwards, if not all three. */
  readonly recoverers?: readonly Program[];
  /** A Mercurial that `prepare` runs. */
  readonly needs?: Program;
  /** Whether the working copy has changes that are to stay. Its file `draft` must be on disk afterwards. */
  readonly hasDraft?: boolean;
  /** Whether a conflict has been resolved by hand, so that the result must be on disk or committed. */
  readonly hasResolution?: boolean;
}

export const DRAFT_CONTENTS = "work that is not committed\n";
export const RESOLUTION = "left\n2\n3\n4\n5\nresolved by hand\n";
const MARKERS = "[experimental]\nevolution = all\n";

export async function createRepository(hgrc = ""): Promise<TestRepository> {
  const repo = await createEmptyRepository(hgrc);
  await repo.commit("base", { shared: "1\n2\n3\n4\n5\n6\n" });
  await repo.hg("phase", "--public", ".");
  await repo.commit("left 1", { shared: "left\n2\n3\n4\n5\n6\n" });
  await repo.commit("left 2", { "folder/left": "left\n" });
  await repo.hg("bookmark", "topic");
  await repo.hg("update", "0");
  await repo.commit("right 1", { shared: "1\n2\n3\n4\n5\nright\n" });
  await repo.commit("right 2", { right: "right\n" });
  await repo.hg("bookmark", "--inactive", "other");
  await repo.hg("phase", "--secret", "--force", ".");
  await repo.hg("update", "topic");
  return repo;
}

export async function resolveByHand(repo: TestRepository): Promise<void> {
  repo.write("shared", RESOLUTION);
  await repo.hg("resolve", "--mark", "shared");
}

async function edit({ repo }: Workbench): Promise<void> {
  repo.write("draft", DRAFT_CONTENTS);
  await repo.hg("add", "draft");
}

function plan(revisions: string) {
  return async ({ repo }: Workbench) =>
    repo.write("../plan", await repo.hg("log", "--rev", revisions, "--template", "pick {node}\\n"));
}

async function commitElsewhere({ repo }: Workbench): Promise<void> {
  await repo.hg("clone", "--updaterev", "topic", ".", "../remote");
  repo.write("../remote/pulled", "pulled\n");
  await repo.hg("commit", "--cwd", "../remote", "--addremove", "--message", "pulled");
}

const AMEND = ["commit", "--amend"];
const REBASE = ["rebase", "--source", "1", "--dest", "3"];
const HISTEDIT = ["histedit", "1", "--commands", "../plan"];

const PLAIN: readonly Operation[] = [
  { name: "commit", args: ["commit", "--message", "new"], prepare: edit, hasDraft: true },
  { name: "amend", args: AMEND, prepare: edit, hasDraft: true },
  { name: "rebase", args: REBASE },
  { name: "histedit", args: HISTEDIT, prepare: plan("2+1") },
  { name: "transplant", args: ["transplant", "3"] },
  { name: "strip", args: ["strip", "2"] },
  { name: "pull", args: ["pull", "../remote"], prepare: commitElsewhere },
  { name: "update", args: ["update", "other"] },
  { name: "undo", args: ["undo"], prepare: ({ repo }) => repo.hg(...REBASE) },
];

const WITH_MARKERS = PLAIN.filter(({ name }) => ["amend", "rebase", "histedit", "undo"].includes(name)).map(
  (operation) => ({ ...operation, name: `${operation.name}, markers`, hgrc: MARKERS }),
);

/** A command that stops at a conflict after it has made a changeset, and the two ways to end it. */
function conflicted(args: readonly string[], prepare: (bench: Workbench) => Promise<unknown>): Operation[] {
  const [command] = args;
  const stopAndResolve = async (bench: Workbench) => {
    await prepare(bench);
    await bench.repo.run(args);
    await resolveByHand(bench.repo);
  };
  return [
    { name: `${command}, conflict`, args, exitCode: 1, prepare },
    {
      name: `${command} --continue`,
      args: [command, "--continue"],
      prepare: stopAndResolve,
      hasResolution: true,
    },
    { name: `${command} --abort`, args: [command, "--abort"], prepare: stopAndResolve },
  ];
}

/** Revision 5 changes the line that `right 1` does. */
function commitLastLine({ repo }: Workbench): Promise<string> {
  return repo.commit("left 3", { shared: "left\n2\n3\n4\n5\nleft\n" });
}

/** Revision 6 changes the line that 5 does, and the plan drops 5. */
async function planWithGap(bench: Workbench): Promise<void> {
  await commitLastLine(bench);
  await bench.repo.commit("left 4", { shared: "left\n2\n3\n4\n5\nagain\n" });
  await plan("2+1+6")(bench);
  const dropped = await bench.repo.hg("log", "--rev=5", "--template=drop {node}\\n");
  bench.repo.write("../plan", bench.repo.read("../plan") + dropped);
}

/** Revision 6 applies to `left 3`, and 7 does not. */
async function commitToGraft(bench: Workbench): Promise<void> {
  const { repo } = bench;
  await commitLastLine(bench);
  await repo.hg("update", "0");
  await repo.commit("middle 1", { middle: "middle\n" });
  await repo.commit("middle 2", { shared: "1\n2\n3\n4\n5\nmiddle\n" });
  await repo.hg("update", "topic");
}

const WITH_CONFLICTS = [
  ...conflicted(REBASE, commitLastLine),
  ...conflicted(HISTEDIT, planWithGap),
  ...conflicted(["graft", "6", "7"], commitToGraft),
];

const SPLIT = ["commit", "--addremove", "--message=split"];

async function beforeSplit(bench: Workbench): Promise<void> {
  await fillInlineRevlogs(bench.repo);
  editToSplit(bench.repo);
  await edit(bench);
  if (SPLIT_FILES.some((name) => bench.save().has(name)))
    throw new Error("a revlog has been split too early");
}

function afterSplit(writer: Program) {
  return (bench: Workbench) => beforeSplit(bench).then(() => bench.hg(writer, SPLIT));
}

function killedInSplit(writer: Program) {
  return (bench: Workbench) => beforeSplit(bench).then(() => bench.killLate(writer, SPLIT));
}

/** Mercurial 6.3 cannot take back a split of 7's unless we have begun to. */
const OF_VERSION_7 = { needs: "mercurial7", recoverers: ["amalgam", "mercurial7"] } as const;

const WITH_SPLITS = (
  [
    { name: "split", args: SPLIT, prepare: beforeSplit },
    {
      name: "split by 6.3",
      args: SPLIT,
      prepare: beforeSplit,
      program: "mercurial",
      recoverers: ["amalgam"],
    },
    { name: "split by 7", args: SPLIT, prepare: beforeSplit, program: "mercurial7", recoverers: ["amalgam"] },
    { name: "recover", args: ["recover"], prepare: killedInSplit("amalgam") },
    { name: "recover by 6.3", args: ["recover"], prepare: killedInSplit("amalgam"), program: "mercurial" },
    { name: "recover by 7", args: ["recover"], prepare: killedInSplit("amalgam"), program: "mercurial7" },
    { name: "recover after 7", args: ["recover"], prepare: killedInSplit("mercurial7"), ...OF_VERSION_7 },
    { name: "rollback", args: ["rollback"], prepare: afterSplit("amalgam") },
    { name: "rollback by 6.3", args: ["rollback"], prepare: afterSplit("amalgam"), program: "mercurial" },
    { name: "rollback by 7", args: ["rollback"], prepare: afterSplit("amalgam"), program: "mercurial7" },
    { name: "rollback after 7", args: ["rollback"], prepare: afterSplit("mercurial7"), needs: "mercurial7" },
  ] satisfies Operation[]
).map((operation) => ({ ...operation, hgrc: NEWER_FORMATS, hasDraft: true }));

export const OPERATIONS: readonly Operation[] = [
  ...PLAIN,
  ...WITH_MARKERS,
  ...WITH_CONFLICTS,
  ...WITH_SPLITS,
];
