// Another Git repository. `git` talks to it on the user's terminal, so that ssh and credential helpers can ask there.
import { type ConnectionOptions, HgError, platform, toText } from "amalgam-hg";
import { type GitLocation, withLogin } from "./locations.ts";
import {
  asLines,
  complaintIn,
  findGit,
  type Git,
  runsOf,
  runUnattended,
  variablesForGit,
  withTemporaryFolder,
} from "./program.ts";
import { HEADS, isValidRefName, TAGS } from "./refs.ts";

/** The address is given by this name in the environment, which keeps a password out of our command line. */
const NAME = "amalgam-peer";
/** They are named on the command line, whose length is limited. */
const MOST_REFS_AT_ONCE = 400;

export interface RemoteRef {
  readonly id: string;
  /** What an annotated tag leads to, or else the same. */
  readonly commit: string;
}

export interface Listing {
  /** Branches and tags, by their whole names. */
  readonly refs: ReadonlyMap<string, RemoteRef>;
  /** The ref that `HEAD` names, and its commit. */
  readonly mainRef: string | undefined;
  readonly head: string | undefined;
}

export interface RefUpdate {
  readonly ref: string;
  /** Undefined deletes it. */
  readonly id: string | undefined;
  /** Where it must still be, for a change that is not a fast-forward. */
  readonly lease?: string;
}

export class GitRemote {
  private known: Listing | undefined;

  constructor(
    readonly location: GitLocation,
    readonly options: ConnectionOptions,
  ) {}

  /** As it was when it was first asked for. */
  get listing(): Listing {
    this.known ??= this.list();
    return this.known;
  }

  /** Brings objects with all that they lead to, and sets no ref. */
  fetch(git: Git, ids: ReadonlySet<string>): void {
    if (ids.size === 0) return;
    const options = ["--no-tags", "--no-write-fetch-head", "--no-auto-gc", "--recurse-submodules=no"];
    const args = ["fetch", this.showsProgress ? "--progress" : "--quiet", ...options, "--stdin", NAME];
    this.require(this.run(args, { git, input: asLines(ids), direct: this.showsProgress }));
  }

  /** Gives the reason for each ref that was refused. */
  push(git: Git, updates: readonly RefUpdate[], pushOptions: readonly string[]): Map<string, string> {
    const runs = runsOf(updates, MOST_REFS_AT_ONCE);
    return new Map(runs.flatMap((run) => [...this.pushAtOnce(git, run, pushOptions)]));
  }

  private pushAtOnce(
    git: Git,
    updates: readonly RefUpdate[],
    pushOptions: readonly string[],
  ): Map<string, string> {
    const args = [
      ...["push", "--porcelain", "--no-verify", "--no-follow-tags", "--recurse-submodules=no"],
      this.showsProgress ? "--progress" : "--no-progress",
      ...pushOptions.map((option) => `--push-option=${option}`),
      ...updates.flatMap(({ ref, lease }) => (lease ? `--force-with-lease=${ref}:${lease}` : [])),
      NAME,
      ...updates.map(({ ref, id = "" }) => `${id}:${ref}`),
    ];
    const result = this.run(args, { git, direct: this.showsProgress });
    const verdicts = [...result.output.matchAll(/^(.)\t[^:\t]*:([^\t]+)\t(.*)$/gm)];
    if (verdicts.length < updates.length) this.require({ ...result, exitCode: result.exitCode || 1 });
    for (const line of result.errors.split("\n"))
      if (line.startsWith("remote:")) this.options.ui.status(`${line.trimEnd()}\n`);
    const refused = verdicts.filter(([, flag]) => flag === "!");
    return new Map(refused.map(([, , ref, summary]) => [ref, /\((.*)\)/.exec(summary)?.[1] ?? summary]));
  }

  private get showsProgress(): boolean {
    const { ui, config } = this.options;
    return ui.formatted && !ui.quiet && !config.boolean("progress", "disable");
  }

  private list(): Listing {
    const { output } = this.require(
      this.run(["ls-remote", "--symref", NAME, "HEAD", `${HEADS}*`, `${TAGS}*`]),
    );
    const ids = new Map<string, string>();
    for (const [, id, name] of output.matchAll(/^([0-9a-f]+)\t(.+)$/gm)) ids.set(name, id);
    if ([...ids.values()].some((id) => id.length !== 40))
      throw new HgError("abort", `${this.location.shown} does not use SHA-1 ids, which hggit needs`);
    const refs = new Map<string, RemoteRef>();
    for (const [name, id] of ids) {
      if ((name.startsWith(HEADS) || name.startsWith(TAGS)) && isValidRefName(name))
        refs.set(name, { id, commit: ids.get(`${name}^{}`) ?? id });
    }
    return { refs, mainRef: /^ref: (\S+)\tHEAD$/m.exec(output)?.[1], head: ids.get("HEAD") };
  }

  private environment(): Record<string, string> {
    const { ui, config, insecure } = this.options;
    const ssh = this.options.ssh || (config.has("ui", "ssh") && config.string("ui", "ssh"));
    const count = Number(ui.env.GIT_CONFIG_COUNT ?? 0);
    return {
      GIT_CONFIG_COUNT: String(count + 1),
      [`GIT_CONFIG_KEY_${count}`]: `remote.${NAME}.url`,
      [`GIT_CONFIG_VALUE_${count}`]: withLogin(this.location.address, config),
      ...(ssh && { GIT_SSH_COMMAND: ssh }),
      ...(insecure && { GIT_SSL_NO_VERIFY: "1" }),
      ...(!ui.interactive && { GIT_TERMINAL_PROMPT: "0" }),
    };
  }

  /** With `direct`, its messages go straight to the user. */
  private run(args: readonly string[], how: { git?: Git; input?: string; direct?: boolean } = {}) {
    const { ui } = this.options;
    const { files, paths, shell } = platform;
    const program = findGit(ui);
    // Without a repository of ours, it must not take the settings of one that it happens to be in.
    const words = [program, `--git-dir=${how.git?.folder ?? paths.dirname(program)}`, ...args];
    const env = { ...variablesForGit(ui), ...this.environment() };
    // A folder asks for no login. Only a shell can pass on bytes that are not UTF-8.
    const isPlain =
      this.location.isLocal && [this.location.address, ...words].every((word) => word.isWellFormed());
    if (isPlain && !how.direct) {
      ui.flush();
      const { exitCode, output, errors } = runUnattended(ui, words, { ...ui.env, ...env }, how.input);
      return { exitCode, output: toText(output), errors: toText(errors) };
    }
    return withTemporaryFolder(ui, (folder) => {
      const [input, output, errors] = ["input", "output", "errors"].map((name) => paths.join(folder, name));
      files.write(input, how.input ?? "");
      const redirections = [`<${shell.quote(input)}`, `>${shell.quote(output)}`];
      if (!how.direct) redirections.push(`2>${shell.quote(errors)}`);
      const exitCode = ui.shell([...words.map(shell.quote), ...redirections].join(" "), { env });
      const read = (path: string) => (files.exists(path) ? toText(files.read(path)) : "");
      return { exitCode, output: read(output), errors: read(errors) };
    });
  }

  private require<Result extends { exitCode: number; errors: string }>(result: Result): Result {
    if (result.exitCode === 0) return result;
    const complaint = complaintIn(result.errors).replaceAll(`'${NAME}'`, `'${this.location.shown}'`);
    throw new HgError(
      "remote",
      `git remote error: ${complaint || `git exited with status ${result.exitCode}`}`,
    );
  }
}
