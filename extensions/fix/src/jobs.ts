// One job is one version of one file, with the tools that it goes through. Changesets that have it alike share the job.
import {
  type Changeset,
  compareText,
  type FileVersion,
  type Invocation,
  platform,
  type Repository,
} from "amalgam-hg";
import type { Target } from "./targets.ts";
import type { Tool } from "./tools.ts";

export interface Job {
  readonly path: string;
  /** The first that has it. Undefined for the working copy. */
  readonly changeset: Changeset | undefined;
  readonly tools: readonly Tool[];
  /** The file in each base. Undefined where all of it counts as changed. */
  readonly bases: readonly (FileVersion | undefined)[];
}

export interface Scope {
  readonly patterns: readonly string[];
  readonly whole: boolean;
  readonly tools: readonly Tool[];
}

/** These hold hashes. A changed one would lose the large file or the subrepository that it stands for. */
const BOOKKEEPING = /^\.hg(lf\/|substate$)/;

export function contentsOf(
  repo: Repository,
  { changeset, path }: Pick<Job, "changeset" | "path">,
): Uint8Array | undefined {
  return changeset ? changeset.file(path)?.read() : repo.workingCopy.read(path);
}

/** The files that differ from a base or, if the user gave patterns, all that those name. */
function candidates(repo: Repository, { changeset, bases }: Target, patterns: readonly string[]): string[] {
  if (patterns.length === 0)
    return bases.flatMap((from) => {
      const { modified, added } = repo.compare({ from, to: changeset });
      return [...modified, ...added];
    });
  if (changeset) return changeset.paths().filter(repo.matcher({ patterns }, { typed: true, changeset }));
  const { modified, added, clean, unknown } = repo.workingCopy.status({
    patterns,
    clean: true,
    unknown: true,
  });
  return [...modified, ...added, ...clean, ...unknown];
}

function sizeOf(repo: Repository, file: Pick<Job, "changeset" | "path">): number {
  if (file.changeset) return contentsOf(repo, file)?.length ?? 0;
  return platform.files.info(platform.paths.join(repo.root, file.path))?.size ?? 0;
}

export class Jobs {
  /** Undefined for a file that is too large. */
  private readonly known = new Map<string, Job | undefined>();

  constructor(
    private readonly call: Invocation,
    private readonly scope: Scope,
  ) {}

  get all(): Job[] {
    return [...this.known.values()].flatMap((job) => job ?? []);
  }

  of(target: Target): Job[] {
    const { repo } = this.call;
    const { changeset } = target;
    const tests = this.scope.tools.map(({ pattern }) => repo.matcher({ patterns: [pattern] }, { changeset }));
    const basesOf = this.baseFinder(target);
    const paths = [...new Set(candidates(repo, target, this.scope.patterns))].sort(compareText);
    return paths.flatMap((path) => {
      if (BOOKKEEPING.test(path)) return [];
      const tools = this.scope.tools.filter((_, index) => tests[index](path));
      const stored = changeset?.file(path);
      if (tools.length === 0 || (stored?.flag ?? repo.workingCopy.flag(path)) === "l") return [];
      const bases = tools.some(({ lineRange }) => lineRange) ? basesOf(path) : [];
      const key = JSON.stringify([
        path,
        stored?.id,
        bases.map((base) => base?.id),
        tools.map(({ name }) => name),
      ]);
      if (!this.known.has(key)) this.known.set(key, this.unlessTooLarge({ path, changeset, tools, bases }));
      return this.known.get(key) ?? [];
    });
  }

  /** A renamed file is compared with what it was. Renames are traced only once a file is missing from a base. */
  private baseFinder({ changeset, bases }: Target): (path: string) => Job["bases"] {
    if (this.scope.whole) return () => [undefined];
    const copies: Map<string, string>[] = [];
    const sourceOf = (path: string, index: number) => {
      copies[index] ??= this.call.repo.copies(bases[index], changeset);
      return copies[index].get(path) ?? path;
    };
    return (path) => bases.map((base, index) => base.file(path) ?? base.file(sourceOf(path, index)));
  }

  private unlessTooLarge(job: Job): Job | undefined {
    const { repo, ui, config } = this.call;
    const limit = config.bytes?.("fix", "maxfilesize") ?? 0;
    if (sizeOf(repo, job) <= limit) return job;
    ui.warn(`ignoring file larger than ${ui.formatSize(limit)}: ${job.path}\n`);
    return undefined;
  }
}
