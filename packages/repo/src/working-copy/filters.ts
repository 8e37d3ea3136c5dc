import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { readFile, writeFile } from "@amalgam/base/platform/files";
import { nativePath } from "@amalgam/base/platform/paths";
import { pipeThroughShell } from "@amalgam/base/platform/shell";
import { temporaryRoot, withTemporaryFolder } from "@amalgam/base/platform/temporary";
import { trimStart } from "@amalgam/base/strings";
import { buildMatcher } from "@amalgam/match/build";
import type { Matcher } from "@amalgam/match/matcher";
import { SyncHook, SyncWaterfallHook } from "tapable";
import type { History } from "../history/history.ts";
import type { FilteredFile } from "../history/hooks.ts";
import type { Status } from "../history/status.ts";
import type { Tree } from "../history/tree.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

type Section = "encode" | "decode";

interface Rule {
  readonly matcher: Matcher;
  readonly command: string;
}

/** Calling even an unused hook would compile it. */
function through(
  hook: SyncWaterfallHook<[Buffer, FilteredFile]>,
  contents: Buffer,
  file: FilteredFile,
): Buffer {
  return hook.isUsed() ? hook.call(contents, file) : contents;
}

function throughPipe({ ui }: RepositoryStorage, command: string, input: Buffer): Buffer {
  const { output, errors, failure } = pipeThroughShell(command, ui, input);
  if (errors.length > 0) ui.warn(errors);
  // Mercurial carries on with whatever a pipe printed, which would commit an empty or a truncated file.
  if (failure) throw new HgError("abort", `command '${command}' failed: ${failure}`);
  return output;
}

function throughTemporaryFiles(repo: RepositoryStorage, command: string, input: Buffer): Buffer {
  return withTemporaryFolder(repo.ui.env.TMPDIR || temporaryRoot(), "hg-filter-", (folder) => {
    writeFile(`${folder}/in`, input);
    writeFile(`${folder}/out`, "");
    const expanded = command
      .replaceAll("INFILE", nativePath(`${folder}/in`))
      .replaceAll("OUTFILE", nativePath(`${folder}/out`));
    repo.ui.write(throughPipe(repo, expanded, Buffer.alloc(0)));
    return readFile(`${folder}/out`);
  });
}

/**
 * Converts between a file's stored contents and those in the working copy. The repository's write and read
 * filters (keywords) are next to the store, and decoding and encoding (line ends) next to the disk.
 */
export class ContentFilters {
  readonly decodeHook = new SyncWaterfallHook<[Buffer, FilteredFile]>(["contents", "file"]);
  readonly encodeHook = new SyncWaterfallHook<[Buffer, FilteredFile]>(["contents", "file"]);
  /** Sees the working files that are about to be committed. */
  readonly commitHook = new SyncHook<[readonly string[]]>(["paths"]);
  /** What `[encode]` and `[decode]` can name besides shell commands. */
  readonly named = new Map<string, (contents: Buffer) => Buffer>();
  private readonly rules: Partial<Record<Section, readonly Rule[]>> = {};

  constructor(private readonly repo: History) {}

  toStored(contents: Buffer, file: FilteredFile): Buffer {
    return through(this.repo.hooks.readFilter, this.encode(contents, file), file);
  }

  toWorking(contents: Buffer, file: FilteredFile): Buffer {
    return this.decode(through(this.repo.hooks.writeFilter, contents, file), file);
  }

  /** A file as `hg cat` and archives show it. */
  toShown(tree: Tree, path: string, { decode = false } = {}): Buffer {
    const changeset = tree.rev === WORKING_REV ? undefined : this.repo.changeset(tree.rev);
    const file = { path, flag: tree.flag(path), changeset };
    const expanded = through(this.repo.hooks.writeFilter, tree.read(path), file);
    return decode ? this.decode(expanded, file) : expanded;
  }

  encode(contents: Buffer, file: FilteredFile): Buffer {
    return this.runConfigured("encode", through(this.encodeHook, contents, file), file.path);
  }

  decode(contents: Buffer, file: FilteredFile): Buffer {
    return through(this.decodeHook, this.runConfigured("decode", contents, file.path), file);
  }

  /** Stored contents with the line ends that they would have if they were checked out and committed now. */
  normalize(contents: Buffer, file: FilteredFile): Buffer {
    return through(this.encodeHook, through(this.decodeHook, contents, file), file);
  }

  /** Whether what is stored of a file could differ from what is on disk. */
  mayConvert(path: string): boolean {
    const isHooked = this.encodeHook.isUsed() || this.repo.hooks.readFilter.isUsed();
    return isHooked || this.commandFor("encode", path) !== undefined;
  }

  /** Lets extensions refuse the working copy's changes. */
  askToCommit({ modified, added }: Status): void {
    if (this.commitHook.isUsed()) this.commitHook.call(sortedText([...modified, ...added]));
  }

  /** Applies the command that the section gives for the file, if there is one. */
  private runConfigured(section: Section, contents: Buffer, path: string): Buffer {
    const command = this.commandFor(section, path);
    if (command === undefined) return contents;
    this.repo.ui.debug(`filtering ${path} through ${command}\n`);
    const named = this.named.get(command);
    if (named) return named(contents);
    const [, manner, rest] = /^(tempfile:|pipe:|)(.*)$/s.exec(command) ?? [];
    return (manner === "tempfile:" ? throughTemporaryFiles : throughPipe)(
      this.repo,
      trimStart(rest),
      contents,
    );
  }

  private commandFor(section: Section, path: string): string | undefined {
    this.rules[section] ??= this.readRules(section);
    return this.rules[section].find(({ matcher }) => matcher.matches(path))?.command;
  }

  private readRules(section: Section): Rule[] {
    const { config, root } = this.repo;
    return config
      .items(section)
      .filter(([, command]) => command !== "!")
      .map(([pattern, command]) => ({ matcher: buildMatcher({ root, patterns: [pattern] }), command }));
  }
}
