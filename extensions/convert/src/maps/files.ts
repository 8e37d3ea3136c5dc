// A file map: `include PATH`, `exclude PATH`, `rename PATH PATH` and `source FILE`, in words that are quoted as in a shell.
// A rule covers a file or a whole folder, and the one with the longest path decides.
import { HgError, platform, type Ui } from "amalgam-hg";

const ROOT = ".";
const WORD = /#[^\n]*|((?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^ \t\r\n"'\\#])+)|(["'\\])/gs;

interface Word {
  readonly text: string;
  /** The file and the line. */
  readonly place: string;
}

function wordsIn(ui: Ui, file: string): Word[] {
  const text = ui.readTextFile(file);
  let [line, counted] = [1, 0];
  return [...text.matchAll(WORD)].flatMap(({ 1: word, 2: stray, index }) => {
    line += text.slice(counted, index).split("\n").length - 1;
    counted = index;
    if (stray) throw new HgError("abort", `${file}:${line}: no closing quotation`);
    const unquoted = word?.replace(
      /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/gs,
      (_, double?: string, single?: string, escaped?: string) =>
        double?.replace(/\\(["\\])/g, "$1") ?? single ?? escaped ?? "",
    );
    return word === undefined ? [] : { text: unquoted, place: `${file}:${line}` };
  });
}

/** Without `.`, `..` and empty parts. A leading slash stays, to be refused. */
function normalized(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0) parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return (path.startsWith("/") ? "/" : "") + parts.join("/") || ROOT;
}

/** The path or the nearest folder above it that has a rule. */
function ruleFor(path: string, rules: { has(path: string): boolean }): string | undefined {
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1))
    if (rules.has(path.slice(0, end))) return path.slice(0, end);
  return rules.has(ROOT) ? ROOT : undefined;
}

export class FileMap {
  private readonly lists = { include: new Set<string>(), exclude: new Set<string>() };
  private readonly renames = new Map<string, string>();
  private readonly renamedTo = new Set<string>();
  private problems = 0;

  constructor(
    private readonly ui: Ui,
    file: string,
  ) {
    this.read([file]);
    if (this.problems > 0) throw new HgError("abort", "errors in filemap");
  }

  get hasIncludes(): boolean {
    return this.lists.include.size > 0;
  }

  /** What a path becomes. Undefined if it is left out. */
  target(path: string): string | undefined {
    const [included, excluded] = [ruleFor(path, this.lists.include), ruleFor(path, this.lists.exclude)];
    if (
      included === undefined ? this.hasIncludes || excluded : excluded && excluded.length >= included.length
    )
      return undefined;
    const renamed = ruleFor(path, this.renames);
    if (renamed === undefined) return path;
    const rest = renamed === ROOT ? path : path.slice(renamed.length + 1);
    return [this.renames.get(renamed), rest].filter((part) => part && part !== ROOT).join("/") || undefined;
  }

  /** Whether a path of the destination lies where the map puts the source, as opposed to in a history that it is spliced into. */
  covers(path: string): boolean {
    return this.renames.size === 0 || ruleFor(path, this.renamedTo) !== undefined;
  }

  /** @param files The one to read comes last, after those that led to it. */
  private read(files: readonly string[]): void {
    const words = wordsIn(this.ui, files.at(-1) ?? "").reverse();
    for (let word = words.pop(); word; word = words.pop()) {
      const { text: directive, place } = word;
      const complain = (problem: string) => {
        this.ui.warn(`${place}: ${problem}\n`);
        this.problems++;
      };
      const next = () => {
        const path = words.pop()?.text;
        if (!path) complain(`path to ${directive} is missing`);
        return path && normalized(path);
      };
      if (directive === "source") {
        const other = next();
        const absolute = (name: string) => platform.paths.resolve(this.ui.cwd, name);
        if (other && files.map(absolute).includes(absolute(other))) complain(`'${other}' includes itself`);
        else if (other) this.read([...files, other]);
      } else if (directive === "include" || directive === "exclude" || directive === "rename") {
        const path = next();
        if (!path) continue;
        const opposite = directive === "exclude" ? "include" : "exclude";
        if (this.lists[opposite].has(path)) complain(`'${path}' already in ${opposite} list`);
        if (directive === "exclude" && this.renames.has(path)) complain(`'${path}' already in rename list`);
        const target = directive === "rename" ? next() : undefined;
        for (const each of [path, target])
          if (each?.startsWith("/")) complain(`superfluous / in ${directive} '${each}'`);
        if (directive !== "rename") this.lists[directive].add(path);
        else if (target) {
          this.renames.set(path, target);
          this.renamedTo.add(target);
        }
      } else complain(`unknown directive '${directive}'`);
    }
  }
}
