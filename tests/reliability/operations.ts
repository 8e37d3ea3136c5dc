// The operations that are interrupted, and the repository that each starts from:
//
//   base - left 1 - left 2 [topic]
//        \ right 1 - right 2 (secret) [other]      made last, so that a strip has to set them aside
import type { TestRepository } from "@amalgam/sdk/testing";

export interface Operation {
  readonly name: string;
  readonly args: readonly string[];
  readonly prepare?: (repo: TestRepository) => Promise<unknown>;
  /** An uncommitted file, whose contents must be on disk afterwards. */
  readonly draft?: string;
}

export const DRAFT_CONTENTS = "work that is not committed\n";

export async function buildHistory(repo: TestRepository): Promise<void> {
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
}

async function edit(repo: TestRepository): Promise<void> {
  repo.write("draft", DRAFT_CONTENTS);
  await repo.hg("add", "draft");
}

async function planReordering(repo: TestRepository): Promise<void> {
  repo.write("../plan", await repo.hg("log", "--rev", "2+1", "--template", "pick {node}\\n"));
}

async function commitElsewhere(repo: TestRepository): Promise<void> {
  await repo.hg("clone", "--updaterev", "topic", ".", "../remote");
  repo.write("../remote/pulled", "pulled\n");
  await repo.hg("commit", "--cwd", "../remote", "--addremove", "--message", "pulled");
}

const REBASE = ["rebase", "--source", "1", "--dest", "3"];

export const OPERATIONS: readonly Operation[] = [
  { name: "commit", args: ["commit", "--message", "new"], prepare: edit, draft: "draft" },
  { name: "amend", args: ["commit", "--amend"], prepare: edit, draft: "draft" },
  { name: "rebase", args: REBASE },
  { name: "histedit", args: ["histedit", "1", "--commands", "../plan"], prepare: planReordering },
  { name: "transplant", args: ["transplant", "3"] },
  { name: "strip", args: ["strip", "2"] },
  { name: "pull", args: ["pull", "../remote"], prepare: commitElsewhere },
  { name: "update", args: ["update", "other"] },
  { name: "undo", args: ["undo"], prepare: (repo) => repo.hg(...REBASE) },
];
