// Runs the `git` program in one subrepository.
import {
  HgError,
  type NestedEntry,
  type NestingContext,
  platform,
  type Repository,
  toText,
} from "amalgam-hg";

/** Leaves out `ext::`, by which a source could name any command. */
const PROTOCOLS = "file:git:http:https:ssh";

export class Git {
  readonly root: string;
  /** Its path from the outermost repository. */
  readonly name: string;

  constructor(
    readonly repo: Repository,
    readonly context: NestingContext,
    readonly entry: NestedEntry,
  ) {
    this.root = platform.paths.join(repo.root, entry.path);
    this.name = context.prefix + entry.path;
  }

  get exists(): boolean {
    return platform.files.exists(platform.paths.join(this.root, ".git"));
  }

  /** A subrepository that the working copy's parent does not have is kept as a bare one, as Mercurial does. */
  get isBare(): boolean {
    return this.text("rev-parse", "--is-bare-repository") === "true";
  }

  get head(): string {
    return this.text("rev-parse", "HEAD");
  }

  /** The full name of the branch that is checked out. */
  get branch(): string | undefined {
    return this.text("symbolic-ref", "--quiet", "HEAD") || undefined;
  }

  /** Without this, git would work on a repository further up. */
  requireExisting(): void {
    if (!this.exists) throw new HgError("abort", `subrepo ${this.entry.path} is missing`);
  }

  /** Exit code 1 is an answer. Higher ones are thrown, unless `tolerant`. */
  run(args: readonly string[], { env = {}, cwd = this.root, tolerant = false } = {}) {
    const { ui } = this.repo;
    if (cwd === this.root) this.requireExisting();
    if (!platform.shell.findProgram("git", ui))
      throw new HgError("abort", `error executing git for subrepo '${this.name}': it is not installed`);
    const result = platform.shell.run(["git", ...args], {
      cwd,
      env: {
        GIT_ALLOW_PROTOCOL: PROTOCOLS,
        ...ui.env,
        ...{ GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined },
        ...{ GIT_LITERAL_PATHSPECS: "1", LC_ALL: "C" },
        ...env,
      },
    });
    if (!tolerant && !ui.quiet && result.errors.length > 0) ui.warn(toText(result.errors));
    if (result.exitCode > 1 && !tolerant)
      throw new HgError("abort", `git ${args[0]} error ${result.exitCode} in ${this.name}`);
    return result;
  }

  /** Throws on any failure. */
  change(...args: string[]): void {
    if (this.run(args).exitCode !== 0) throw new HgError("abort", `git ${args[0]} error 1 in ${this.name}`);
  }

  succeeds(...args: string[]): boolean {
    return this.run(args, { tolerant: true }).exitCode === 0;
  }

  text(...args: string[]): string {
    return toText(this.run(args).output).trim();
  }

  /** The records of a command that takes `-z`. */
  records(command: string, ...args: string[]): string[] {
    return toText(this.run([command, "-z", ...args]).output)
      .split("\0")
      .slice(0, -1);
  }

  isAncestor(ancestor: string, descendant: string): boolean {
    return this.succeeds("merge-base", "--is-ancestor", ancestor, descendant);
  }

  /** So that a file which was only touched does not count as changed. */
  refreshIndex(): void {
    this.succeeds("update-index", "-q", "--refresh");
  }
}
