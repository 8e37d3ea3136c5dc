// Random histories with renames and links, and random commands that rewrite them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Random, RandomEdits } from "../../support/random-edits.ts";
import type { Pair } from "./pair.ts";

export class RandomRewrites {
  private readonly edits: RandomEdits;
  private commits = 0;

  constructor(
    private readonly pair: Pair,
    private readonly random: Random,
  ) {
    this.edits = new RandomEdits(pair, random);
  }

  async makeHistory() {
    const { pair, random } = this;
    await pair.hg("init");
    for (let count = 0; count < 5; count++) this.edits.create();
    await this.commit();
    for (let line = 0; line < 3; line++) {
      await pair.hg("update", "-C", `${random.below(Math.ceil(this.commits / 2))}`);
      if (random.below(5) === 0) await pair.hg("branch", `branch${line}`);
      for (let count = 2 + random.below(2); count > 0; count--) {
        await this.change();
        await this.commit();
      }
      if (random.below(3) === 0) await pair.hg("bookmark", `mark${line}`);
      if (line !== 1 || random.below(3) > 0) continue;
      await pair.hg("merge", "-t", ":other", await this.pick("head() - ::."));
      await this.commit();
    }
  }

  /** Prepares the working copy for one rewrite, and gives its command lines. */
  async next(): Promise<string[][]> {
    const { pair, random } = this;
    await pair.hg("update", "-C", await this.pick("head()"));
    await pair.hg("purge", "--no-confirm");
    const [other, own] = [await this.pick("all() - ::. - merge()"), await this.pick("::. - 0")];
    const withChanges = async (...lines: string[][]) => {
      await this.change();
      await pair.hg("addremove", "-s", "0");
      return lines;
    };
    const tool = this.flags("--tool=:other", "--tool=:merge3");
    const choices = [
      () => [
        ["rebase", "-s", own, "-d", other, ...tool, ...this.flags("--keep", "--collapse", "--keepbranches")],
      ],
      () => [["rebase", "-b", ".", "-d", other, ...tool]],
      () => this.histedit(),
      () => this.histedit(),
      () => [["graft", "-r", `(${other} + ${other}^) - ::.`, ...tool, ...this.flags("--log")]],
      () => [["graft", "-r", own, "--to", other, ...tool]],
      () => [["transplant", other]],
      () => [["backout", "-r", own, "-m", "back", ...tool]],
      () => withChanges(["commit", "--amend", "-m", "amended"]),
      () => withChanges(["absorb", "--apply-changes"]),
      () => withChanges(["update", "--merge", ...tool, other]),
      () => withChanges(["shelve", "--name=work"], ["update", other], ["unshelve", ...tool]),
      () => withChanges(["uncommit", "--allow-dirty-working-copy", ...this.flags("--include=src")]),
    ];
    return random.pick(choices)();
  }

  private async histedit() {
    const revs = await this.revs("last(::. - ::merge() - 0, 4)");
    const verbs = ["pick", "pick", "pick", "mess", "edit", "fold", "roll", "drop"];
    const order = revs.map((rev) => [this.random.below(3), rev]).sort(([left], [right]) => left - right);
    const plan = order.map(([, rev], line) => `${line === 0 ? "pick" : this.random.pick(verbs)} ${rev}\n`);
    writeFileSync(join(this.pair.folder, "plan"), plan.join(""));
    return [["histedit", revs[0] ?? ".", "--commands", "../plan"]];
  }

  private flags(...flags: string[]) {
    return flags.filter(() => this.random.below(4) === 0);
  }

  private async revs(revset: string) {
    return (await this.pair.hg("log", "-r", `sort(${revset})`, "-T", "{node|short} ")).match(/\w+/g) ?? [];
  }

  private async pick(revset: string) {
    const revs = await this.revs(revset);
    return revs.length > 0 ? this.random.pick(revs) : "0";
  }

  private async change() {
    for (let count = 1 + this.random.below(3); count > 0; count--) await this.edits.edit();
  }

  private commit() {
    return this.pair.hg(
      "commit",
      "-A",
      "-m",
      `change ${this.commits++}`,
      "--config",
      "ui.allowemptycommit=yes",
    );
  }
}
