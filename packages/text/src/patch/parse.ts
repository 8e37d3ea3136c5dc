// Finds the file patches in a text. Whatever lies between them is passed over.
import { fromByteString, toByteString } from "@amalgam/base/bytes";
import { BACKSLASH_ESCAPES, trimEnd } from "@amalgam/base/strings";
import type { BinaryHunk } from "./binary.ts";
import type { FileVersion } from "./file-diff.ts";
import { LineReader, withoutLineEnd } from "./line-reader.ts";
import { type ParsedHunk, readBinaryHunk, readContextHunk, readUnifiedHunk } from "./parse-hunks.ts";

export const NO_FILE = "/dev/null";

/** What happens to a file, apart from changes to its contents. */
export interface FileChange {
  operation: "modify" | "add" | "delete" | "copy" | "rename";
  path: string;
  /** Where a copy or a rename comes from. */
  source?: string;
  /** The flag afterwards, if the patch gives one. */
  flag?: FileVersion["flag"];
}

export interface FilePatch {
  /** The names as written, leading folders and all. */
  readonly oldName: string;
  readonly newName: string;
  /** What a git header says. Its paths have no `a/` or `b/`. */
  readonly git?: FileChange;
  readonly hunks: ParsedHunk[];
  binary?: BinaryHunk;
}

const CONTEXT_HUNK_START = "***************";

/** Git puts names with unusual bytes in quotes, with C's escapes. */
function unquote(name: string): string {
  if (!/^"(?:[^"\\]|\\.)*\\.(?:[^"\\]|\\.)*"$/s.test(name)) return name;
  return fromByteString(
    toByteString(name.slice(1, -1)).replace(/\\([0-7]{3}|.)/gs, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (BACKSLASH_ESCAPES[code] ?? code),
    ),
  );
}

/** White space at the end of a name is taken for an accident, unless it is in quotes. */
function tidied(name: string): string {
  return unquote(trimEnd(name));
}

/**
 * The name on a `---`, `+++` or `***` line, which a date may follow.
 *
 * @param announced The name that the `diff` line gave. It may hold tabs and end in spaces.
 */
function labelledName(line: string, announced: string | undefined): string {
  const label = withoutLineEnd(line).slice(4);
  if (announced !== undefined && `${label}\t`.startsWith(`${announced}\t`)) return announced;
  return tidied(label.split(label.includes("\t") ? "\t" : " ", 1)[0]);
}

function gitNames(line: string): [string, string] | undefined {
  if (!line.startsWith("diff --git ")) return undefined;
  const names = withoutLineEnd(line).slice("diff --git ".length);
  const unmoved = /^a\/(.*) b\/\1$/s.exec(names);
  if (unmoved) return [`a/${unmoved[1]}`, `b/${unmoved[1]}`];
  const moved = /^("?a\/.*) ("?b\/.*)$/s.exec(names);
  return moved ? [tidied(moved[1]), tidied(moved[2])] : undefined;
}

/** @param gitLine The `diff --git` line. A name that it repeats to the letter is meant so. */
function readGitHeaderLine(change: FileChange, line: string, gitLine: string): void {
  const move = /^(copy|rename) (from|to) ([^\r\n]*)/.exec(line);
  const mode = /^new (file )?mode ([0-7]+)/.exec(line);
  if (move?.[2] === "to") {
    change.path = gitLine === `diff --git a/${change.source} b/${move[3]}` ? move[3] : tidied(move[3]);
  } else if (move) {
    change.operation = move[1] === "copy" ? "copy" : "rename";
    change.source = gitLine.startsWith(`diff --git a/${move[3]} b/`) ? move[3] : tidied(move[3]);
  } else if (mode) {
    const bits = Number.parseInt(mode[2], 8);
    change.flag = bits & 0o20000 ? "l" : bits & 0o100 ? "x" : "";
    if (mode[1]) change.operation = "add";
  } else if (line.startsWith("deleted file")) {
    change.operation = "delete";
  }
}

class PatchParser {
  private readonly patches: FilePatch[] = [];
  private current: FilePatch | undefined;
  /** Which hunks may follow. Under a git header that is `undefined` until the `---` line. */
  private style: "unified" | "context" | undefined;

  /** The last line that started with `diff`. */
  private diffLine = "";

  constructor(private readonly reader: LineReader) {}

  parse(): FilePatch[] {
    while (this.reader.peek() !== "") {
      if (this.readHunk() || this.readGitLine() || this.readNames()) continue;
      const line = this.reader.next();
      if (line.startsWith("diff -r ")) this.diffLine = withoutLineEnd(line);
      if (this.current?.git && this.style === undefined)
        readGitHeaderLine(this.current.git, line, this.diffLine);
    }
    return this.patches.filter((patch) => patch.git || patch.binary || patch.hunks.length > 0);
  }

  private start(patch: FilePatch): void {
    this.current = patch;
    this.patches.push(patch);
  }

  private readHunk(): boolean {
    const { current, reader } = this;
    if (!current) return false;
    const line = reader.peek();
    const number = current.hunks.length + 1;
    if (line.startsWith("GIT binary patch")) {
      current.binary = readBinaryHunk(reader, current.git?.path ?? current.newName);
    } else if (line[0] === "@" && this.style !== "context") {
      current.hunks.push(readUnifiedHunk(reader, number));
    } else if (line.startsWith(CONTEXT_HUNK_START) && this.style !== "unified") {
      current.hunks.push(readContextHunk(reader, number));
    } else {
      return false;
    }
    return true;
  }

  private readGitLine(): boolean {
    const names = gitNames(this.reader.peek());
    if (!names) return false;
    this.diffLine = withoutLineEnd(this.reader.next());
    this.style = undefined;
    const [oldName, newName] = names;
    this.start({ oldName, newName, git: { operation: "modify", path: newName.slice(2) }, hunks: [] });
    return true;
  }

  private readNames(): boolean {
    const { reader } = this;
    const marks = reader.peek().slice(0, 3) + reader.peek(1).slice(0, 3);
    const isContext = marks === "***---" && reader.peek(2).startsWith(CONTEXT_HUNK_START);
    if (marks !== "---+++" && !isContext) return false;
    const [oldPath, newPath] = this.announcedPaths();
    const oldName = labelledName(reader.next(), oldPath && `a/${oldPath}`);
    const newName = labelledName(reader.next(), newPath && `b/${newPath}`);
    this.diffLine = "";
    if (!this.continuesGitHeader(oldName, newName)) this.start({ oldName, newName, hunks: [] });
    this.style = isContext ? "context" : "unified";
    return true;
  }

  private announcedPaths(): (string | undefined)[] {
    const git = this.diffLine.startsWith("diff --git ") ? this.current?.git : undefined;
    if (git) return [git.source ?? git.path, git.path];
    const path = /^diff (?:-r [0-9a-f]+ ){1,2}(.*)$/s.exec(this.diffLine)?.[1];
    return [path, path];
  }

  private continuesGitHeader(oldName: string, newName: string): boolean {
    const git = this.current?.git;
    if (!git || this.style !== undefined) return false;
    // A name that no tab follows was cut at its first space.
    const agrees = (name: string, full: string) => name === NO_FILE || `${full} `.startsWith(`${name} `);
    if (!agrees(oldName, `a/${git.source ?? git.path}`) || !agrees(newName, `b/${git.path}`)) return false;
    if (git.operation === "modify" && oldName === NO_FILE) git.operation = "add";
    if (git.operation === "modify" && newName === NO_FILE) git.operation = "delete";
    return true;
  }
}

export function parsePatch(text: string): FilePatch[] {
  return new PatchParser(new LineReader(text)).parse();
}
