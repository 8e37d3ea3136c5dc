import { expect } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Random, RandomEdits, seeds } from "../support/random-edits.ts";
import { Twins } from "../support/twins.ts";

// Mercurial's command server can call an old changeset the tip, so summaries leave tags out.
const HGRC = `[extensions]
rebase =
[ui]
origbackuppath = .hg/backups
[command-templates]
oneline-summary = {rev}:{node|short}
`;
const TOOLS = [":merge", ":merge", ":merge3", ":union", ":merge-other", ":other", ":local"];

class History {
  readonly twins = new Twins(HGRC);
  readonly edits: RandomEdits;
  private commits = 0;

  constructor(readonly random: Random) {
    this.edits = new RandomEdits(this.twins, random);
  }

  async anyRevision() {
    const tip = Number.parseInt(await this.twins.hg("log", "-r", "tip", "-T", "{rev} "), 10);
    return String(Math.max(0, tip - this.random.below(8)));
  }

  async commit() {
    await this.twins.hg("commit", "--addremove", "-m", `change ${this.commits++}`);
    await this.expectSameTip();
  }

  expectSameTip() {
    return this.twins.hg("log", "-r", "tip", "-T", "{files} {file_copies} {manifest} {node}");
  }

  async switchBranch() {
    await this.twins.hg("update", "--clean", await this.anyRevision());
    await this.twins.hg("purge", "--no-confirm");
  }

  async grow() {
    for (let count = this.random.below(3); count >= 0; count--) await this.edits.edit();
    await this.commit();
  }

  async expectSameMerge() {
    this.twins.expectSameFiles();
    await this.twins.hg("status", "--copies");
    await this.twins.hg("debugmergestate");
  }

  async merge() {
    const output = await this.twins.hg(
      "merge",

      "--tool",
      this.random.pick(TOOLS),
      await this.anyRevision(),
    );
    if (output.includes("abort:")) return false;
    await this.expectSameMerge();
    await this.twins.hg("resolve", "--all", "--tool", this.random.pick([":local", ":other"]));
    await this.expectSameMerge();
    await this.commit();
    return true;
  }

  /** Amalgam merges in memory here unless there is a conflict, and Mercurial in the working copy. */
  async rebase() {
    const collapse = this.random.below(3) === 0 ? ["--collapse", "-m", "collapsed"] : [];
    const [source, tool] = [await this.anyRevision(), this.random.pick(TOOLS)];
    const set = `last(only(${source}, .), 3) - merge()`;
    const [output, ours] = await this.twins.both(
      "rebase",
      "--keep",
      "--tool",
      tool,
      "-r",
      set,
      "-d",
      ".",
      ...collapse,
    );
    // Mercurial drops a change to a renamed file whose new name the changeset also adds. We ask, and so part ways.
    const question = /file '.*' was deleted in local/.exec(ours)?.[0];
    if (question && !output.includes(question)) return false;
    expect(ours, this.twins.history()).toBe(output);
    if (output.endsWith("[240]")) {
      await this.expectSameMerge();
      await this.twins.both("rebase", "--abort");
    }
    await this.expectSameTip();
    return true;
  }
}

comparisonTest.each(seeds(2))(
  "merges and rebases of random history %i are Mercurial's",
  async (seed) => {
    const history = new History(new Random(seed));
    for (let count = 0; count < 6; count++) history.edits.create();
    await history.commit();
    let merges = 0;
    for (let round = 0; round < 14; round++) {
      await history.switchBranch();
      await history.grow();
      if (await history.merge()) merges++;
      await history.grow();
      if (!(await history.rebase())) break;
    }
    expect(merges).toBeGreaterThan(0);
  },
  120_000,
);
