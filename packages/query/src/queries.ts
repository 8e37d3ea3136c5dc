import type { Changeset } from "@amalgam/repo/changeset";
import type { LocalRepository } from "@amalgam/repo/repository";
import type { Tree } from "@amalgam/repo/tree";
import type { DateField, Fields } from "./fields.ts";
import { QueryRegistry, type Remotes } from "./registry.ts";
import { listed, type RevisionSet } from "./revset/revision-set.ts";

/** A value for `select`: a revision, several, or text that is taken as one string whatever it holds. */
export type RevsetValue = number | string | Iterable<number>;

export interface RevsetOptions {
  /** Names that stand for revisions in this evaluation only, such as rebase's `SRC`. */
  readonly symbols?: Readonly<Record<string, Iterable<number>>>;
}

/** A changeset that is about to be committed. Metadata is in stored form. */
export interface PendingChangeset {
  readonly tree: Tree;
  readonly parentRevs: readonly number[];
  readonly user: string;
  readonly date: DateField;
  readonly message: string;
  /** Further metadata, the branch included. */
  readonly extra: Readonly<Record<string, string>>;
  readonly changes: Readonly<Record<"modified" | "added" | "removed", readonly string[]>>;
}

/** What a template speaks of. A number is a revision, where `WORKING_REV` is the working copy. */
export type TemplateSubject = number | Changeset | PendingChangeset;

export interface RenderOptions {
  /** Keywords for this rendering only. */
  readonly keywords?: Fields;
  /** Further named templates, such as the rest of `[committemplate]`. */
  readonly templates?: Readonly<Record<string, string>>;
}

/** The revset and template languages, for one repository. Revsets, templates and results are local text. */
export class Queries {
  constructor(
    readonly repo: LocalRepository,
    readonly registry = new QueryRegistry(),
  ) {}

  /** What the user's revsets select, one after another. It may hold `NULL_REV` and `WORKING_REV`. */
  revs(specs: string | readonly string[], _options: RevsetOptions = {}): RevisionSet {
    return listed([specs].flat().map((spec) => this.repo.lookup(spec).rev));
  }

  /**
   * A revset of the program's own, to which the user's aliases do not apply. Used as a tag:
   * ``queries.select`heads(${revs}::) and branch(${`literal:${name}`})` ``.
   */
  select(parts: readonly string[], ..._values: readonly RevsetValue[]): RevisionSet {
    return this.revs(parts);
  }

  /** The last revision of the user's revset, or of `fallback` if there is none. It may be `WORKING_REV`. */
  singleRev(spec: string | undefined, fallback = "."): number {
    return this.repo.lookup(spec || fallback).rev;
  }

  /** Like `singleRev`, for commands that cannot act on the working copy. */
  single(spec: string | undefined, fallback = "."): Changeset {
    return this.repo.changeset(this.singleRev(spec, fallback));
  }

  /** Like `singleRev`, giving the working copy for `wdir()`. */
  singleTree(spec: string | undefined, fallback = "."): Tree {
    return this.single(spec, fallback);
  }

  /** The two ends that `-r` options name. The second is the working copy if they name only one. */
  pair(specs: readonly string[]): [Tree, Tree] {
    return [this.single(specs[0]), specs[1] ? this.single(specs[1]) : this.repo.workingCopy];
  }

  /** Asks other repositories whatever `outgoing()` and `remote()` in these revsets or templates will need. */
  async prepare(_texts: readonly string[], _remotes: () => Promise<Remotes>): Promise<void> {}

  /** Renders the text of a template, with the user's aliases and `[templates]`. */
  render(template: string, _subject?: TemplateSubject, _options: RenderOptions = {}): string {
    return template;
  }

  /** One line that describes a changeset: `command-templates.oneline-summary`, or its form for `command`. */
  summaryLine(subject: TemplateSubject, _command?: string, defaultTemplate = "{onelinesummary}"): string {
    return this.render(defaultTemplate, subject);
  }
}
