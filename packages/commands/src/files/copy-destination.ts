import { HgError } from "@amalgam/base/errors";
import { lstatIfExists, statIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { baseNameOf, parentOf } from "@amalgam/match/paths";
import { patternKind } from "@amalgam/match/pattern";
import { currentFolder, pathFromUser } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

type TargetOf = (source: string) => string;

function below(directory: string, path: string): string {
  return directory === "" ? path : path.slice(directory.length + 1);
}

/** The last argument of `hg copy` or `hg rename`, which decides where each source goes. */
export class CopyDestination {
  private readonly isDirectory: boolean;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly name: string,
    patterns: readonly string[],
  ) {
    const finalSlash = name.endsWith("/") ? "/" : "";
    this.isDirectory = lstatIfExists(this.absolute(name) + finalSlash)?.isDirectory() ?? false;
    if (this.isDirectory) return;
    if (patterns.length > 1 || patternKind(patterns[0])) {
      throw new HgError("input", "with multiple sources, destination must be an existing directory");
    }
    if (finalSlash) throw new HgError("input", `destination ${name} is not a directory`);
  }

  /** As `cp -R` would place the files of a pattern. */
  targets(pattern: string): TargetOf {
    if (!unlessUnreadable(() => statIfExists(this.absolute(pattern)))?.isDirectory())
      return (source) => this.targetOfFile(source);
    const directory = pathFromUser(this.repo, pattern);
    return this.keepingPathsBelow(this.isDirectory ? parentOf(directory) : directory);
  }

  /** Where files have been put already. A directory may have gone into the destination, or become it. */
  guessTargets(pattern: string, sources: readonly string[]): TargetOf {
    const directory = patternKind(pattern) ? sources[0] : pathFromUser(this.repo, pattern);
    if (directory === sources[0]) return (source) => this.targetOfFile(source);
    const found = (base: string) =>
      sources.filter((source) => lstatIfExists(this.absolute(`${this.name}/${below(base, source)}`))).length;
    const wentInside = found(parentOf(directory)) > found(directory);
    return this.keepingPathsBelow(wentInside ? parentOf(directory) : directory);
  }

  private keepingPathsBelow(directory: string): TargetOf {
    return (source) => this.inside(below(directory, source));
  }

  private targetOfFile(source: string): string {
    return this.isDirectory ? this.inside(baseNameOf(source)) : pathFromUser(this.repo, this.name);
  }

  private inside(path: string): string {
    return pathFromUser(this.repo, `${this.name.replace(/\/$/, "")}/${path}`);
  }

  private absolute(name: string): string {
    return resolve(currentFolder(this.repo), name);
  }
}
