// Running other programs as merge tools.

import { compareText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { readFile, writeFile } from "@amalgam/base/platform/files";
import { basename, extname, join } from "@amalgam/base/platform/paths";
import { shellQuote } from "@amalgam/base/platform/shell-words";
import { temporaryRoot, withTemporaryFolder } from "@amalgam/base/platform/temporary";
import { buildMatcher } from "@amalgam/match/build";
import { hasConflictMarkers } from "@amalgam/text/merge3";
import type { Tool } from "./choice.ts";
import type { FileMerge, Side } from "./file-merge.ts";
import { describeSide, toolLabelTemplate, unquoted } from "./text.ts";

const SIDES = ["local", "other", "base"] as const;
const DEFAULT_ARGUMENTS = "$local $base $other";

function perSide<Value>(describe: (side: Side) => Value): Record<Side, Value> {
  return { local: describe("local"), other: describe("other"), base: describe("base") };
}

/** A version as it would be in the working copy. */
function workingContents(merge: FileMerge, side: Side): Buffer {
  const { path, flag, contents } = merge[side];
  return merge.repo.workingCopy.filters.toWorking(contents, { path, flag });
}

/** The files keep their extensions, by which tools choose how to show them. */
function withVersionFiles<Result>(
  merge: FileMerge,
  contentsOf: (side: Side) => Buffer,
  use: (paths: Record<Side, string>) => Result,
): Result {
  const { env } = merge.repo.ui;
  const parent = env.TMPDIR || env.TEMP || env.TMP || temporaryRoot(env);
  return withTemporaryFolder(parent, "hgmerge-", (folder) =>
    use(
      perSide((side) => {
        const name = side === "local" ? merge.path : merge[side].path;
        const path = join(folder, `${basename(name, extname(name))}~${side}${extname(name)}`);
        writeFile(path, contentsOf(side), { mode: 0o600 });
        return path;
      }),
    ),
  );
}

function fillArguments(template: string, values: Readonly<Record<string, string>>): string {
  const variable = new RegExp(`\\$(${Object.keys(values).join("|")})`, "g");
  return template.replace(variable, (_, name: string) => shellQuote(values[name]));
}

function toolEnvironment(merge: FileMerge, labels: Record<Side, string>): Record<string, string> {
  const variables = SIDES.flatMap((side) => {
    const prefix = side === "local" ? "HG_MY" : `HG_${side.toUpperCase()}`;
    return [
      [`${prefix}_NODE`, merge[side].changeset.shortId],
      [`${prefix}_ISLINK`, merge[side].flag === "l" ? "1" : "0"],
      [`${prefix}_LABEL`, labels[side]],
    ];
  });
  return { HG_FILE: merge.path, ...Object.fromEntries(variables) };
}

function announce(merge: FileMerge, tool: Tool, toolargs: string, labels: Record<Side, string>): void {
  const { config, services, ui } = merge.repo;
  if (config.boolean("merge-tools", `${tool.name}.gui`)) {
    ui.status(`running merge tool ${tool.name} for file ${merge.display(merge.path)}\n`);
  }
  const template = config.string("command-templates", "pre-merge-tool-output");
  if (!template) return;
  const sides = perSide((side) => {
    const { changeset, flag } = merge[side];
    return new Map(
      Object.entries({ name: side, label: labels[side], node: changeset.id, islink: flag === "l" }),
    );
  });
  const keywords = { ...sides, path: merge.path, toolpath: tool.command, toolargs };
  ui.status(services.render(unquoted(template), merge.local.changeset, keywords));
}

/** Tells whether the program reported success. */
export function runExternalTool(merge: FileMerge, tool: Tool): boolean {
  const { repo } = merge;
  if (tool.command.startsWith("python:")) {
    throw new HgError("abort", `cannot run the Python merge tool ${tool.name}`, {
      hint: "set its executable to a program, or choose another tool with --tool",
    });
  }
  const template = repo.config.string("merge-tools", `${tool.name}.args`, DEFAULT_ARGUMENTS);
  const labels = perSide((side) => {
    const detail = describeSide(merge, side, toolLabelTemplate(merge, tool.name));
    return detail ? `${merge[side].label}: ${detail}` : merge[side].label;
  });
  const output = join(repo.root, merge.path);
  const run = (paths: Record<Side, string>) => {
    // A tool without an output of its own edits the local file in place.
    const files = template.includes("$output") ? { ...paths, output } : { ...paths, local: output };
    const names = { labellocal: labels.local, labelother: labels.other, labelbase: labels.base };
    const toolArguments = fillArguments(template, { ...files, ...names });
    announce(merge, tool, toolArguments, labels);
    return repo.ui.shell(`${tool.command} ${toolArguments}`, {
      cwd: repo.root,
      env: toolEnvironment(merge, labels),
    });
  };
  return withVersionFiles(merge, (side) => workingContents(merge, side), run) === 0;
}

function lineEndOf(contents: Buffer): string | undefined {
  return contents.includes(0)
    ? undefined
    : ["\r\n", "\r", "\n"].find((lineEnd) => contents.includes(lineEnd));
}

function restoreLineEnds({ target, path, local }: FileMerge): void {
  const contents = target.read(path);
  const [wanted, found] = [lineEndOf(local.contents), lineEndOf(contents)];
  if (!wanted || !found || wanted === found) return;
  target.write(
    path,
    Buffer.from(contents.toString("latin1").replaceAll(found, wanted), "latin1"),
    target.flag(path),
  );
}

/** Applies the checks that are configured for a tool to its result, and tells whether that stands. */
export function checkResult(merge: FileMerge, tool: string, succeeded: boolean): boolean {
  const { repo, target, path } = merge;
  const checks = repo.config.list("merge-tools", `${tool}.check`);
  const wants = (check: string) =>
    checks.includes(check) || repo.config.boolean("merge-tools", `${tool}.check${check}`);
  const confirms = (question: string) => target.isOnDisk && repo.ui.choose(question, ["y", "n"], "n") === "y";
  const exists = target.exists(path);
  let stands = succeeded && !(wants("conflicts") && exists && hasConflictMarkers(target.read(path)));
  if (checks.includes("prompt"))
    stands = confirms(`was merge of '${merge.display(path)}' successful (yn)?`) && stands;
  else if (stands && wants("changed") && exists && target.read(path).equals(merge.local.contents)) {
    stands = confirms(` output file ${merge.display(path)} appears unchanged\nwas merge successful (yn)?`);
  }
  if (exists && repo.config.boolean("merge-tools", `${tool}.fixeol`)) restoreLineEnds(merge);
  return stands;
}

/** The `[partial-merge-tools]` that apply to a file, in the order in which they run. */
export function partialTools({ repo, path }: FileMerge): string[] {
  const { config, root } = repo;
  const section = "partial-merge-tools";
  if (!config.hasSection(section) || config.boolean("merge", "disable-partial-tools")) return [];
  const applies = (name: string) => {
    const patterns = config.list(section, `${name}.patterns`);
    return (
      !config.boolean(section, `${name}.disable`) && buildMatcher({ root, cwd: root, patterns }).matches(path)
    );
  };
  const order = (name: string) => config.integer(section, `${name}.order`, 0);
  const names = new Set(config.items(section).map(([key]) => key.split(".")[0]));
  return [...names]
    .filter(applies)
    .sort((left, right) => order(left) - order(right) || compareText(left, right));
}

/** Partial tools edit all three versions, to take some conflicts out of them. */
export function runPartialTools(merge: FileMerge, tools: readonly string[]): FileMerge {
  const { config, ui, root } = merge.repo;
  const run = (paths: Record<Side, string>) => {
    for (const name of tools) {
      const executable = shellQuote(config.string("partial-merge-tools", `${name}.executable`, name));
      const template = config.string("partial-merge-tools", `${name}.args`, DEFAULT_ARGUMENTS);
      const code = ui.shell(`${executable} ${fillArguments(template, paths)}`, { cwd: root });
      if (code !== 0) throw new HgError("state", `partial merge tool ${name} exited with code ${code}`);
      if (readFile(paths.local).equals(readFile(paths.other))) break;
    }
    return { ...merge, ...perSide((side) => ({ ...merge[side], contents: readFile(paths[side]) })) };
  };
  return withVersionFiles(merge, (side) => merge[side].contents, run);
}
