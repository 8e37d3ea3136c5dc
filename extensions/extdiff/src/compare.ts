// Lays out the sides in a temporary folder, and runs the tool on them.
import {
  type Changes,
  type Changeset,
  type FileSelection,
  HgError,
  type Invocation,
  platform,
  toBytes,
} from "amalgam-hg";
import { changesBetween, type Side, type Sides } from "./sides.ts";
import { asOutputName, takeSnapshot, watchForEdits } from "./snapshot.ts";
import { fillIn, type Operand, type Tool } from "./tool.ts";

export interface CompareOptions extends FileSelection {
  readonly perFile?: boolean;
  readonly confirm?: boolean;
  readonly patch?: boolean;
  readonly subrepos?: boolean;
}

const ANSWERS =
  "y - yes, show diff\nn - no, skip this diff\ns - skip remaining diffs\n? - ? (display help)\n";

function labelOf(side: Side): string {
  return side ? `@${side.rev}` : "";
}

class Comparison {
  constructor(
    private readonly invocation: Invocation,
    private readonly tool: Tool,
    private readonly options: CompareOptions,
    private readonly folder: string,
  ) {}

  async comparePatches(changesets: readonly Changeset[]): Promise<void> {
    const operands: Operand[] = [];
    for (const changeset of changesets) {
      const label = `hg-${changeset.shortId}.patch`;
      const path = platform.paths.join(this.folder, label);
      await this.exportPatch(changeset, path);
      operands.push({ path, label });
    }
    this.run(this.commandFor(operands.slice(0, 1), operands[1]));
  }

  /** Gives whether anything differs. */
  async compareFiles({ parents, child }: Sides): Promise<boolean> {
    const { invocation, folder } = this;
    const { repo } = invocation;
    const { subrepos } = this.options;
    const changes: Changes[] = [];
    for (const from of parents) changes.push(await changesBetween(invocation, from, child, this.options));
    const present = [...new Set(changes.flatMap(({ modified, added }) => [...modified, ...added]))];
    const paths = [...new Set([...present, ...changes.flatMap(({ removed }) => removed)])];
    if (paths.length === 0) return false;
    for (const list of [paths, present])
      list.sort((first, second) => Buffer.compare(toBytes(first), toBytes(second)));

    const olds: Operand[] = [];
    for (const [index, side] of parents.entries()) {
      const { added, removed } = changes[index];
      const [isAdded, isKnown] = [new Set(added), new Set([...present, ...removed])];
      const own = paths.filter((path) => isKnown.has(path) && !isAdded.has(path));
      olds.push({ path: await takeSnapshot(invocation, side, own, folder, subrepos), label: labelOf(side) });
    }
    // A single working file is handed over itself. Several are copied, so that the tool sees no others.
    const usesRealFiles = !child && paths.length === 1;
    const newFolder = usesRealFiles
      ? repo.root
      : await takeSnapshot(invocation, child, present, folder, subrepos);
    const carryEditsBack =
      child || usesRealFiles
        ? undefined
        : watchForEdits(invocation, platform.paths.join(folder, newFolder), present);
    const newest = { path: newFolder, label: labelOf(child) };
    if (this.options.perFile) this.runForEach(paths, (path) => this.commandForFile(olds, newest, path));
    else
      this.run(
        paths.length === 1 ? this.commandForFile(olds, newest, paths[0]) : this.commandFor(olds, newest),
      );
    carryEditsBack?.();
    return true;
  }

  /** `export` cannot choose files, so its diff is replaced with that of the chosen ones. */
  private async exportPatch(to: Changeset, path: string): Promise<void> {
    const { repo, runCommand } = this.invocation;
    await runCommand(["export", `--output=${asOutputName(path)}`, to.id]);
    const whole = { from: to.parents[0] ?? repo.nullChangeset, to, format: "configured" } as const;
    const exported = platform.files.read(path);
    const header = exported.subarray(0, exported.length - repo.patches.make(whole).length);
    platform.files.write(path, Buffer.concat([header, repo.patches.make({ ...this.options, ...whole })]));
  }

  private commandFor(parents: readonly Operand[], child: Operand): string {
    return fillIn(this.tool.commandLine, this.invocation.repo.root, parents, child);
  }

  private commandForFile(parents: readonly Operand[], child: Operand, path: string): string {
    const olds = parents.map((parent) => {
      const copy = platform.paths.join(this.folder, parent.path, path);
      return {
        path: platform.files.info(copy) ? copy : platform.paths.nullDevice,
        label: path + parent.label,
      };
    });
    return this.commandFor(olds, { path: platform.paths.join(child.path, path), label: path + child.label });
  }

  private runForEach(paths: readonly string[], commandOf: (path: string) => string): void {
    const { confirm } = this.options;
    if (this.tool.isGraphical && !confirm) {
      this.run(platform.shell.inParallel(paths.map(commandOf)));
      return;
    }
    for (const [index, path] of paths.entries()) {
      const answer = confirm ? this.ask(`diff ${path} (${index + 1} of ${paths.length}) [Yns?]`) : "y";
      if (answer === "s") return;
      if (answer === "y") this.run(commandOf(path));
    }
  }

  private ask(question: string): "y" | "n" | "s" {
    const { ui } = this.invocation;
    for (;;) {
      const answer = ui.choose(question, ["y", "n", "s", "?"], "y");
      if (answer !== "?") return answer;
      ui.write(ANSWERS);
    }
  }

  private run(command: string): void {
    const { ui } = this.invocation;
    const mark = command.includes("'") && !command.includes('"') ? '"' : "'";
    ui.debug(`running ${mark}${command.replaceAll(mark, `\\${mark}`)}${mark} in ${this.folder}\n`);
    ui.shell(command, { cwd: this.folder });
  }
}

/** Gives 1 if there was something to show, as diff does. */
export async function compare(
  invocation: Invocation,
  tool: Tool,
  sides: Sides,
  options: CompareOptions,
): Promise<number> {
  const { ui } = invocation;
  const { child } = sides;
  const [first] = sides.parents;
  if (options.patch && options.perFile) throw new HgError("input", "--patch cannot be used with --per-file");
  if (options.patch && !(first && child)) throw new HgError("input", "--patch requires two revisions");
  const folder = platform.files.makeTemporaryFolder("extdiff.", ui.env);
  try {
    const comparison = new Comparison(invocation, tool, options, folder);
    if (options.patch && first && child) {
      await comparison.comparePatches([first, child]);
      return 1;
    }
    const parents = tool.commandLine.includes("$parent2") ? sides.parents : [first];
    return (await comparison.compareFiles({ parents, child })) ? 1 : 0;
  } finally {
    ui.note("cleaning up temp directory\n");
    platform.files.remove(folder);
  }
}
