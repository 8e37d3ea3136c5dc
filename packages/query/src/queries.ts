import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { firstLine } from "@amalgam/base/strings";
import { PendingCommit } from "@amalgam/repo/commit/pending";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { Tree } from "@amalgam/repo/history/tree";
import { LookupError, lookupRevision } from "@amalgam/repo/names/lookup";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { QueryContext } from "./context/query-context.ts";
import { QueryRegistry, type Remotes } from "./context/registry.ts";
import type { Fields } from "./data/fields.ts";
import { Revision } from "./revisions/revision.ts";
import { summaryLineOf, summaryTemplate } from "./revisions/summary-line.ts";
import { Evaluation } from "./revset/evaluation.ts";
import { parseWithPlaceholders } from "./revset/parse.ts";
import { rangeEndsOf } from "./revset/predicates/operands.ts";
import { REMOTE_CALLS, RemoteAnswers } from "./revset/predicates/remote-answers.ts";
import { hiddenByHash, readable } from "./revset/preview.ts";
import { concatenate } from "./revset/rewrite.ts";
import {
  expandUserAliases,
  parseUserRevsets,
  readyToEvaluate,
  replaceSymbols,
  userAliases,
} from "./revset/stages.ts";
import { listed, RevisionSet } from "./sets/revision-set.ts";
import { type Expression, leaf, parseError } from "./syntax/tree.ts";
import { configuredTemplates, Templater } from "./template/templater.ts";

/** A value for `select`: a revision, several, or text that is taken as one string whatever it holds. */
export type RevsetValue = number | string | Iterable<number>;

export interface RevsetOptions {
  /** Names that stand for revisions in this evaluation only, such as rebase's `SRC`. */
  readonly symbols?: Readonly<Record<string, Iterable<number>>>;
}

/** What a template speaks of. A number is a revision, where `WORKING_REV` is the working copy. */
export type TemplateSubject = number | Tree;

export interface RenderOptions {
  /** Keywords for this rendering only. */
  readonly keywords?: Fields;
  /** Further named templates, such as the rest of `[committemplate]`. */
  readonly templates?: Readonly<Record<string, string>>;
  /** False keeps colour out of text that is not for the terminal. */
  readonly labels?: boolean;
}

/** A revset that can only be one revision's name, number or hash. */
const LONE_SYMBOL = /^(\.|(?!(and|or|not)$)\w+)$/;

function setOf(revs: number | Iterable<number>): RevisionSet {
  return revs instanceof RevisionSet ? revs : listed(typeof revs === "number" ? [revs] : revs);
}

/** Runs an action in which the revisions are the user's, so that an unknown one is an error in the input. */
export function asInputErrors<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof LookupError
      ? new HgError("input", error.message, { hint: error.hint, cause: error })
      : error;
  }
}

/** The revset and template languages, for one repository. Revsets, templates and results are local text. */
export class Queries implements QueryContext {
  readonly remoteAnswers: RemoteAnswers;

  constructor(
    readonly repo: WorkingRepository,
    readonly registry = new QueryRegistry(),
  ) {
    this.remoteAnswers = new RemoteAnswers(repo);
  }

  /**
   * What the user's revsets select, one after another. It may hold `NULL_REV` and `WORKING_REV`. An unknown
   * revision is an `input` error, whose `cause` is the `LookupError`.
   */
  revs(specs: string | readonly string[], options: RevsetOptions = {}): RevisionSet {
    return asInputErrors(() => this.userRevs(typeof specs === "string" ? [specs] : specs, options));
  }

  /**
   * A revset of the program's own, to which the user's aliases do not apply. Used as a tag:
   * ``queries.select`heads(${revs}::) and branch(${`literal:${name}`})` ``.
   */
  select(parts: readonly string[], ...values: readonly RevsetValue[]): RevisionSet {
    const tree = parseWithPlaceholders(
      parts.map((part, index) => (index ? ` $${index - 1} ${part}` : part)).join(""),
    );
    return this.evaluate(tree, new Map(values.map((value, index) => [`$${index}`, value])));
  }

  /** The last revision of the user's revset, or of `fallback` if there is none. It may be `WORKING_REV`. */
  singleRev(spec: string | undefined, fallback = ".", options?: RevsetOptions): number {
    const rev = spec ? this.revs(spec, options).last() : lookupRevision(this.repo, fallback);
    if (rev === undefined) throw new HgError("input", "empty revision set");
    return rev;
  }

  /** Like `singleRev`, for commands that cannot act on the working copy. */
  single(spec: string | undefined, fallback = "."): Changeset {
    return this.repo.changeset(this.singleRev(spec, fallback));
  }

  /** Like `singleRev`, giving the working copy for `wdir()`. */
  singleTree(spec: string | undefined, fallback = "."): Tree {
    return this.repo.tree(this.singleRev(spec, fallback));
  }

  /** The two ends that `-r` options name. The second is the working copy if they name only one. */
  pair(specs: readonly string[]): [Tree, Tree] {
    const { repo } = this;
    if (specs.length === 0) return [repo.workingCopy.parents[0], repo.workingCopy];
    const revs = this.revs(specs);
    const [first, last] = [revs.first(), revs.last()];
    if (first === undefined || last === undefined) throw new HgError("input", "empty revision range");
    if (first === last && specs.length > 1 && specs.some((spec) => this.revs(spec).isEmpty)) {
      throw new HgError("input", "empty revision on one side of range");
    }
    const isLone = first === last && specs.length === 1 && !rangeEndsOf(parseUserRevsets(this, specs));
    return [repo.tree(first), repo.tree(isLone ? WORKING_REV : last)];
  }

  /** With `experimental.directaccess`, brings the hidden changesets that revsets name by hash into view. */
  revealHashes(specs: readonly string[], { warn = false } = {}): void {
    const { repo } = this;
    if (repo.view !== "visible" || !repo.config.boolean("experimental", "directaccess")) return;
    const hidden = hiddenByHash(repo, specs);
    if (hidden.length === 0) return;
    const names = hidden.map(({ shortId }) => shortId).join(",");
    if (warn) repo.ui.warn(`warning: accessing hidden changesets for write operation: ${names}\n`);
    repo.visibility.pin(hidden.map(({ id }) => id));
  }

  /** Asks other repositories whatever `outgoing()` and `remote()` in these revsets or templates will need. */
  async prepare(texts: readonly string[], remotes: () => Promise<Remotes>): Promise<void> {
    const definitions = this.repo.config.items("revsetalias").map(([, definition]) => definition);
    if (![...texts, ...definitions].some((text) => /\b(outgoing|remote)\b/.test(text))) return;
    const aliases = userAliases(this);
    const pieces = texts.flatMap((text) => [
      text,
      ...(text.includes("{") ? (text.match(REMOTE_CALLS) ?? []) : []),
    ]);
    const trees = readable(pieces, (text) => concatenate(aliases.expand(parseUserRevsets(this, [text]))));
    await this.remoteAnswers.prepare(trees, remotes);
  }

  /** Renders the text of a template, with the user's aliases and `[templates]`. */
  render(
    template: string,
    subject?: TemplateSubject,
    { keywords = {}, templates, labels }: RenderOptions = {},
  ): string {
    const { ui, config } = this.repo;
    const templater = new Templater(
      { ui, config, queries: this, labels },
      configuredTemplates(config, templates),
    );
    const revision = subject === undefined ? undefined : this.revisionOf(subject);
    return templater.compile(template)(templater.scope({ fields: keywords }, revision));
  }

  /** One line that describes a changeset: `command-templates.oneline-summary`, or its form for `command`. */
  summaryLine(subject: TemplateSubject, command?: string): string {
    const { ui, config } = this.repo;
    const template = summaryTemplate(config, command);
    return template
      ? firstLine(this.render(template, subject))
      : summaryLineOf(this.revisionOf(subject), ui.colored);
  }

  private revisionOf(subject: TemplateSubject): Revision {
    if (typeof subject === "number") return new Revision(this.repo, subject);
    return new Revision(this.repo, subject.rev, subject instanceof PendingCommit ? subject : undefined);
  }

  private userRevs(specs: readonly string[], { symbols }: RevsetOptions): RevisionSet {
    if (specs.includes("")) throw parseError("empty query");
    const isReserved = specs.length === 1 && (specs[0] === "." || specs[0] === "null");
    const isPlain = isReserved || (!symbols && !this.repo.config.hasSection("revsetalias"));
    if (specs.length === 0 || (isPlain && specs.every((spec) => LONE_SYMBOL.test(spec)))) {
      return listed(specs.map((spec) => lookupRevision(this.repo, spec)));
    }
    const values = new Map(Object.entries(symbols ?? {}));
    return this.evaluate(expandUserAliases(this, parseUserRevsets(this, specs)), values);
  }

  private evaluate(tree: Expression, values: ReadonlyMap<string, RevsetValue>): RevisionSet {
    const sets = new Map<string, RevisionSet>();
    const bound = replaceSymbols(tree, (name) => {
      const value = values.get(name);
      if (value === undefined) return undefined;
      if (typeof value === "string") return leaf("string", value);
      if (!sets.has(name)) sets.set(name, setOf(value));
      return leaf("bound", name);
    });
    return new Evaluation(this, sets).evaluate(readyToEvaluate(this, bound));
  }
}
