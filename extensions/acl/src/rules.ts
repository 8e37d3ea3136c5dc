// The sections of an hgrc, and of the file that `acl.config` names, that say who may change what.
import { type Config, HgError, parseConfig, platform, type Repository, toBytes, toText } from "amalgam-hg";

const { files, paths } = platform;

export type Subject = "path" | "branch" | "bookmark";
export type Verdict = "denied" | "not allowed" | undefined;

const SUFFIXES: Readonly<Record<Subject, string>> = { path: "", branch: ".branches", bookmark: ".bookmarks" };

/** The file's text with its `%include` lines replaced. Unlike in an hgrc, a missing file is an error. */
function readWithIncludes(path: string, readers: readonly string[] = []): string {
  if (readers.includes(path)) throw new HgError("config", `acl: ${path} includes itself`);
  let text: string;
  try {
    text = toText(files.read(path)).replace(/^\ufeff/, "");
  } catch (cause) {
    throw new HgError("config", `acl: cannot read the rules in ${path}`, { cause });
  }
  let header = "";
  const lines = text.split("\n").map((line) => {
    header = /^\[[^[]+\]/.exec(line)?.[0] ?? header;
    const included = /^%include\s+(.*\S)/.exec(line)?.[1];
    if (included === undefined) return line;
    return `${readWithIncludes(paths.resolve(paths.dirname(path), included), [...readers, path])}\n${header}`;
  });
  return lines.join("\n");
}

function furtherRules({ config, root, ui }: Repository): Config[] {
  const name = config.string("acl", "config");
  if (!name) return [];
  const candidates = [root, ui.cwd].map((folder) => paths.resolve(folder, name));
  const path = candidates.find(files.exists) ?? candidates[0];
  return [parseConfig(toBytes(readWithIncludes(path)), path)];
}

/** What one user may do. Whatever cannot be read or understood is an error, so that nothing gets through by it. */
export class Rules {
  private readonly sources: readonly Config[];
  private readonly groups = new Map<string, readonly string[]>();

  constructor(
    private readonly repo: Repository,
    private readonly user: string,
  ) {
    this.sources = [repo.config, ...furtherRules(repo)];
  }

  judge(subject: Subject): (name: string) => Verdict {
    const [isDenied, isAllowed] = ["deny", "allow"].map((list) =>
      this.test(`acl.${list}${SUFFIXES[subject]}`, subject),
    );
    return (name) => (isDenied?.(name) ? "denied" : isAllowed?.(name) === false ? "not allowed" : undefined);
  }

  /** Undefined if there is no such section. One that is empty matches nothing. */
  private test(section: string, subject: Subject): ((name: string) => boolean) | undefined {
    if (!this.sources.some((source) => source.hasSection?.(section))) return undefined;
    const items = new Map(this.sources.flatMap((source) => source.items(section)));
    const keys = [...items].filter(([, users]) => this.covers(users)).map(([key]) => key);
    if (subject !== "path") return (name) => keys.includes("*") || keys.includes(name);
    return keys.length > 0 ? this.repo.matcher({ patterns: keys }) : () => false;
  }

  private covers(users: string): boolean {
    const verdicts = users
      .split(/[\s,]+/)
      .filter(Boolean)
      .map((word) => {
        const name = word.replace(/^!/, "");
        const isMeant =
          name === "*" ||
          (name.startsWith("@") ? this.membersOf(name.slice(1)).includes(this.user) : name === this.user);
        return isMeant === (name === word);
      });
    return verdicts.includes(true);
  }

  private membersOf(group: string): readonly string[] {
    const listed = this.sources
      .findLast((source) => source.has("acl.groups", group))
      ?.list("acl.groups", group);
    const members =
      this.groups.get(group) ?? (listed?.length ? listed : (platform.user.groupMembers(group) ?? listed));
    if (!members) throw new HgError("abort", `group '${group}' is undefined`);
    this.groups.set(group, members);
    return members;
  }
}
