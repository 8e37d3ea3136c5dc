import { HgError } from "@amalgam/base/errors";
import { lstatIfExists, statIfExists } from "@amalgam/base/platform/files";
import { basename, resolve } from "@amalgam/base/platform/paths";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { baseNameOf, parentOf } from "@amalgam/match/paths";
import { patternKind } from "@amalgam/match/pattern";
import { foldingOf } from "@amalgam/repo/working-copy/letter-case";
import { currentFolder, pathFromUser } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

type TargetOf = (source: string) => string;

function below(directory: string, path: string): string {
  return directory === "" ? path : path.slice(directory.length + 1);
}

/** The last argument of `hg copy` or `hg rename`, which decides where each source goes. */
export class CopyDestination {
  private readonly isDirectory: boolean;
  /** The source in the case that was typed, if that is all that the destination is. */
  private readonly respelled: string | undefined;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly name: string,
    patterns: readonly string[],
  ) {
    const finalSlash = name.endsWith("/") ? "/" : "";
    this.respelled = patterns.length === 1 && !finalSlash ? this.respelling(patterns[0]) : undefined;
    this.isDirectory =
      !this.respelled && (lstatIfExists(this.absolute(name) + finalSlash)?.isDirectory() ?? false);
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
    return this.isDirectory
      ? this.inside(baseNameOf(source))
      : (this.respelled ?? pathFromUser(this.repo, this.name));
  }

  private respelling(pattern: string): string | undefined {
    const fold = foldingOf(this.repo.workingCopy);
    if (!fold || patternKind(pattern) || /(^|\/)\.\.?$/.test(this.name)) return undefined;
    const source = pathFromUser(this.repo, pattern);
    const target = source.replace(/[^/]*$/, () => basename(this.name));
    const isSameFile =
      fold(pathFromUser(this.repo, this.name)) === fold(source) && fold(target) === fold(source);
    return isSameFile && target !== source ? target : undefined;
  }

  private inside(path: string): string {
    if (this.respelled) return `${this.respelled}/${path}`;
    return pathFromUser(this.repo, `${this.name.replace(/\/$/, "")}/${path}`);
  }

  private absolute(name: string): string {
    return resolve(currentFolder(this.repo), name);
  }
}
