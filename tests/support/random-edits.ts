import { basename, dirname } from "node:path";
import type { Twins } from "./twins.ts";

/** A small seeded generator (mulberry32). */
export class Random {
  constructor(private state: number) {}

  below(limit: number) {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }
}

/** The usual seeds, or `AMALGAM_SEEDS=FIRST-LAST` for a longer search. */
export function seeds(count: number) {
  const [first, last = first] = process.env.AMALGAM_SEEDS?.split("-").map(Number) ?? [1, count];
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

const FOLDERS = ["lib", "src", "src/deep", "doc"];
const NAMES = ["a", "b", "c", "d"];

/** Few names and short files, so that changes on different branches often meet. */
export class RandomEdits {
  constructor(
    private readonly twins: Twins,
    private readonly random: Random,
  ) {}

  anyPath() {
    return `${this.random.pick(FOLDERS)}/${this.random.pick(NAMES)}`;
  }

  /** Mercurial leaves out some of its warnings about a dangling link, so commands may avoid those. */
  existingPath({ links = true } = {}) {
    const files = Object.entries(this.twins.files()).filter(([, file]) => links || !file.startsWith("link"));
    const paths = files.map(([path]) => path).filter((path) => !path.includes("."));
    return paths.length > 0 ? this.random.pick(paths) : this.anyPath();
  }

  create(path = this.anyPath()) {
    const lines = Array.from({ length: 7 }, (_, index) => `${path} ${index}\n`);
    this.twins.write(path, `file:${lines.join("")}`);
  }

  changeLine(path = this.existingPath()) {
    const [, kind, contents] = /^(file|executable):(.+)$/s.exec(this.twins.files()[path] ?? "") ?? [];
    if (!kind) return this.create(path);
    const lines = contents.split(/(?<=\n)/);
    lines.splice(this.random.below(lines.length), this.random.below(2), `edit ${this.random.below(4)}\n`);
    this.twins.write(path, `${kind}:${lines.join("")}`);
  }

  toggleExecutable(path = this.existingPath()) {
    const current = this.twins.files()[path] ?? "file:";
    this.twins.write(
      path,
      current.replace(/^\w+/, (kind) => (kind === "file" ? "executable" : "file")),
    );
  }

  async moveFolder() {
    const [from, to] = [this.random.pick(["lib", "doc", "src/deep"]), this.random.pick(FOLDERS)];
    const inside = Object.keys(this.twins.files()).filter((path) => dirname(path) === from);
    for (const path of from === to ? [] : inside)
      await this.twins.hg("rename", path, `${to}/${basename(path)}`);
  }

  /** Makes one change to the files. New files stay untracked. */
  async edit() {
    const { twins, random } = this;
    const transfer = async (command: string) => {
      const [from, to] = [this.existingPath(), this.anyPath()];
      if (from !== to) await twins.hg(command, ...(random.below(4) === 0 ? ["--force"] : []), from, to);
    };
    const edits = [
      ...Array.from({ length: 6 }, () => () => this.changeLine()),
      () => this.create(),
      () => this.create(),
      () => this.toggleExecutable(),
      () => twins.write(this.anyPath(), `link:target${random.below(2)}`),
      () => twins.delete(this.existingPath()),
      () => transfer("rename"),
      () => transfer("rename"),
      () => transfer("copy"),
      () => this.moveFolder(),
    ];
    await random.pick(edits)();
  }
}
