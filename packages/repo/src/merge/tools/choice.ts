// Which tool merges a file.
import { compareText } from "@amalgam/base/bytes";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { hasDisplay } from "@amalgam/base/platform/machine";
import { findProgram } from "@amalgam/base/platform/programs";
import { registeredValue } from "@amalgam/base/platform/settings";
import { shellQuote } from "@amalgam/base/platform/shell-words";
import { buildMatcher } from "@amalgam/match/build";
import type { RepositoryStorage } from "../../storage/repository-storage.ts";
import type { Reporter } from "../plan/plan.ts";
import type { FileTraits } from "./file-merge.ts";

export interface Tool {
  readonly name: string;
  /** What the shell is to run, for a tool that is not internal. */
  readonly command: string;
}

/** These take one side whole, or none. */
const WHOLE_FILE_TOOLS = [":prompt", ":local", ":other", ":fail"];
export const DUMP_TOOLS = [":dump", ":forcedump"];
/** Leaves markers as `:merge3` does, and counts as a success. It is for showing a merge, not for committing one. */
export const MARKING_TOOL = ":merge3-lie-about-conflicts";
const TEXT_TOOLS = [
  MARKING_TOOL,
  ":merge",
  ":merge3",
  ":mergediff",
  ":merge-local",
  ":merge-other",
  ":union",
  ":union-other-first",
  ":tagmerge",
];

export const INTERNAL_TOOLS = [...WHOLE_FILE_TOOLS, ...DUMP_TOOLS, ...TEXT_TOOLS];

/** The `:name` form of an internal tool, which can also be spelled `internal:name`. */
export function internalName(tool: string): string | undefined {
  const name = tool.replace(/^internal:/, ":");
  return INTERNAL_TOOLS.includes(name) ? name : undefined;
}

/** On Windows, the registry may say where a tool is installed. */
function registeredProgram({ config, ui }: RepositoryStorage, tool: string): string | undefined {
  const setting = (name: string) => config.string("merge-tools", `${tool}.${name}`);
  for (const key of [setting("regkey"), setting("regkeyalt")]) {
    const place = key && registeredValue(key, setting("regname"));
    const found = place && findProgram(place + (setting("regappend") ?? ""), ui);
    if (found) return found;
  }
  return undefined;
}

function findCommand(repo: RepositoryStorage, tool: string): string | undefined {
  const { config, ui } = repo;
  if (internalName(tool)) return tool;
  const executable = config.string("merge-tools", `${tool}.executable`, tool);
  if (executable.startsWith("python:")) return executable;
  const search = `${tool}\0${executable}`;
  if (repo.missingPrograms.has(search)) return undefined;
  const found = registeredProgram(repo, tool) ?? findProgram(expandPath(executable, ui.env), ui);
  if (!found) repo.missingPrograms.add(search);
  return found && shellQuote(found);
}

function takesWholeFile(tool: string): boolean {
  return WHOLE_FILE_TOOLS.includes(internalName(tool) ?? "");
}

class ToolChooser {
  private readonly isStrict: boolean;

  constructor(
    private readonly repo: RepositoryStorage,
    private readonly path: string,
    private readonly traits: FileTraits,
    private readonly reporter: Reporter,
  ) {
    this.isStrict = repo.config.boolean("merge", "strict-capability-check");
  }

  /** A tool that the user named for this run is used whatever the file is. */
  forced(): Tool | undefined {
    const option = this.repo.config.string("ui", "forcemerge");
    const name = option || this.repo.ui.env.HGMERGE;
    if (!name) return undefined;
    if (this.traits.changeDelete && !takesWholeFile(name)) return { name: ":prompt", command: "" };
    return { name, command: (option && findCommand(this.repo, name)) || name };
  }

  byPattern(): Tool | undefined {
    const { repo, path, traits } = this;
    for (const [pattern, name] of repo.config.items("merge-patterns")) {
      if (!buildMatcher({ root: repo.root, cwd: repo.root, patterns: [pattern] }).matches(path)) continue;
      const tool = this.usable(name, pattern, traits.binary && this.isStrict);
      if (!tool) continue;
      if (traits.binary && !this.can(name, "binary", true)) {
        this.reporter.warn(
          `warning: check merge-patterns configurations, if '${name}' for binary file '${path}' is unintentional\n` +
            "(see 'hg help merge-tools' for binary files capability)\n",
        );
      }
      return tool;
    }
    return undefined;
  }

  byPriority(): Tool | undefined {
    const { config } = this.repo;
    const names = new Set(config.items("merge-tools").map(([key]) => key.split(".")[0]));
    const preferred = config.string("ui", "merge");
    if (preferred) {
      const tool = this.usable(preferred, this.path);
      if (tool) return names.has(preferred) ? tool : { name: preferred, command: preferred };
    }
    const priority = (name: string) => config.integer("merge-tools", `${name}.priority`, 0);
    const enabled = [...names].filter((name) => !config.boolean("merge-tools", `${name}.disabled`));
    enabled.sort((left, right) => priority(right) - priority(left) || compareText(left, right));
    for (const name of [...enabled, "hgmerge"]) {
      const tool = this.usable(name);
      if (tool) return tool;
    }
    return undefined;
  }

  lastResort(): Tool {
    const { binary, symlink, changeDelete } = this.traits;
    if ((binary || symlink) && !changeDelete) this.reporter.warn(`no tool found to merge ${this.path}\n`);
    return { name: binary || symlink || changeDelete ? ":prompt" : ":merge", command: "" };
  }

  private can(tool: string, capability: "binary" | "symlink", isStrict = this.isStrict): boolean {
    const internal = internalName(tool);
    if (internal) return isStrict && !TEXT_TOOLS.includes(internal);
    return this.repo.config.boolean("merge-tools", `${tool}.${capability}`);
  }

  /** The tool if it can merge the file. Otherwise it says why not. */
  private usable(name: string, pattern?: string, isBinary = this.traits.binary): Tool | undefined {
    const { repo, reporter, traits } = this;
    const described = pattern ? `${name} (for pattern ${pattern})` : name;
    const command = findCommand(repo, name);
    if (!command) reporter[pattern ? "warn" : "note"](`couldn't find merge tool ${described}\n`);
    else if (traits.symlink && !this.can(name, "symlink"))
      reporter.warn(`tool ${described} can't handle symlinks\n`);
    else if (isBinary && !this.can(name, "binary")) reporter.warn(`tool ${described} can't handle binary\n`);
    else if (traits.changeDelete && !takesWholeFile(name)) return undefined;
    else if (!hasDisplay(repo.ui.env) && repo.config.boolean("merge-tools", `${name}.gui`)) {
      reporter.warn(`tool ${described} requires a GUI\n`);
    } else return { name, command };
    return undefined;
  }
}

export function chooseTool(
  repo: RepositoryStorage,
  path: string,
  traits: FileTraits,
  reporter: Reporter,
): Tool {
  const chooser = new ToolChooser(repo, path, traits, reporter);
  return chooser.forced() ?? chooser.byPattern() ?? chooser.byPriority() ?? chooser.lastResort();
}

/** Runs `action` with the value of a `--tool` option in force, if there is one. */
export function withMergeTool<Result>(
  repo: RepositoryStorage,
  tool: string | undefined,
  action: () => Result,
): Result {
  return tool ? repo.config.withOverrides({ "ui.forcemerge": tool }, action, "--tool") : action();
}
