// `.hgsub` has the syntax of an hgrc: `PATH = SOURCE` or `PATH = [KIND]SOURCE`, and then perhaps `[subpaths]`.
// `.hgsubstate` has a line `REVISION PATH` for each subrepository, sorted by path.
import {
  HgError,
  type NestedEntry,
  type NestingContext,
  type OuterTree,
  parseConfig,
  platform,
  type Repository,
  toBytes,
  toText,
} from "amalgam-hg";

const DEFINITIONS = ".hgsub";
const STATE = ".hgsubstate";

type Rule = readonly [pattern: string, replacement: string];

function inByteOrder(left: string, right: string): number {
  return Buffer.compare(toBytes(left), toBytes(right));
}

export function formatState(entries: Iterable<NestedEntry>): Uint8Array {
  const sorted = [...entries].sort((left, right) => inByteOrder(left.path, right.path));
  return toBytes(sorted.flatMap(({ path, revision }) => (revision ? `${revision} ${path}\n` : [])).join(""));
}

/** In a replacement, a backslash is special only before a digit, so that Windows paths can be written plainly. */
function applyRule(source: string, [pattern, replacement]: Rule): string {
  const bad = (reason: string) => new HgError("abort", `bad subrepository pattern '${pattern}': ${reason}`);
  let expression: RegExp;
  try {
    expression = new RegExp(pattern.replaceAll("(?P<", "(?<"));
  } catch (error) {
    throw bad((error as Error).message);
  }
  const match = expression.exec(source);
  if (!match) return source;
  const expanded = replacement.replace(/\\(\d+)/g, (_, group) => {
    if (Number(group) >= match.length) throw bad(`invalid group reference ${group}`);
    return match[Number(group)] ?? "";
  });
  return source.slice(0, match.index) + expanded + source.slice(match.index + match[0].length);
}

export class SubrepositoryFiles {
  private readonly warnedOf = new Set<string>();

  constructor(
    private readonly repo: Repository,
    private readonly context: NestingContext,
  ) {}

  paths(tree: OuterTree): string[] {
    return (this.definitions(tree)?.items("") ?? []).map(([path]) => path).sort(inByteOrder);
  }

  entries(tree: OuterTree): NestedEntry[] {
    const definitions = this.definitions(tree);
    if (!definitions) return [];
    const rules = [...new Map([...definitions.items("subpaths"), ...this.repo.config.items("subpaths")])];
    const revisions = this.revisions(tree);
    const entries = definitions.items("").map(([path, text]) => {
      if (text.startsWith("[") && !text.includes("]"))
        throw new HgError("abort", "missing ] in subrepository source");
      const [, kind = "hg", source] = /^(?:\[([^\]]*)\])?(.*)$/s.exec(text) ?? [];
      return { path, kind, source: this.remap(source.trim(), rules), revision: revisions.get(path) ?? "" };
    });
    return entries.sort((left, right) => inByteOrder(left.path, right.path));
  }

  /** A rule may speak of a relative source as it is written, or of where it leads. */
  private remap(source: string, rules: readonly Rule[]): string {
    if (rules.length === 0) return source;
    const located = this.context.locate(source) ?? source;
    const mapped = rules.reduce(applyRule, located);
    return (mapped === located ? rules.reduce(applyRule, source) : mapped).trim();
  }

  private shown(name: string): string {
    return platform.paths.relative(this.repo.ui.cwd, platform.paths.join(this.repo.root, name));
  }

  private definitions(tree: OuterTree) {
    const contents = this.read(tree, DEFINITIONS);
    return contents && parseConfig(contents, DEFINITIONS, (name) => this.readIncluded(tree, name));
  }

  /** Only a tracked file can be included, so `.hgsub` reads nothing outside the changeset. */
  private readIncluded(tree: OuterTree, name: string): Uint8Array | undefined {
    if (!tree.has(name)) throw new HgError("abort", `subrepo spec file '${this.shown(name)}' not found`);
    return this.read(tree, name);
  }

  private read(tree: OuterTree, name: string): Uint8Array | undefined {
    const contents = tree.read(name);
    if (!contents && tree.has(name) && !this.warnedOf.has(name)) {
      this.repo.ui.warn(`warning: subrepo spec file '${this.shown(name)}' not found\n`);
      this.warnedOf.add(name);
    }
    return contents;
  }

  private revisions(tree: OuterTree): Map<string, string> {
    const revisions = new Map<string, string>();
    const lines = toText(tree.read(STATE) ?? new Uint8Array()).split(/\r\n?|\n/);
    for (const [index, line] of lines.entries()) {
      if (line.trim() === "") continue;
      const [, revision, path] = /^\s*(\S+) (.*)$/s.exec(line) ?? [];
      if (path === undefined) {
        const place = `'${this.shown(STATE)}' line ${index + 1}`;
        throw new HgError("abort", `invalid subrepository revision specifier in ${place}`);
      }
      revisions.set(path, revision);
    }
    return revisions;
  }
}
