import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import { refusePromise } from "@amalgam/core/host/blame";
import { buildMatcher } from "@amalgam/match/build";
import { printChangesets } from "@amalgam/query/log/changeset-printer";
import { namePattern } from "@amalgam/query/syntax/text-pattern";
import { readBisectState, resetBisectState, writeBisectState } from "@amalgam/repo/bisect/state";
import { applyBundleFile } from "@amalgam/repo/bundle/apply-file";
import { reportCounts } from "@amalgam/repo/checkout/checkout";
import { mergeDestination, NoDestination } from "@amalgam/repo/checkout/merge-destination";
import { updateDestination } from "@amalgam/repo/checkout/update-destination";
import { messageFromOptions } from "@amalgam/repo/commit/message";
import { pathCopies } from "@amalgam/repo/copies/path-copies";
import { authorshipFromOptions } from "@amalgam/repo/history/authorship";
import type { History } from "@amalgam/repo/history/history";
import { statusBetween } from "@amalgam/repo/history/status";
import { LookupError, revisionByPrefix } from "@amalgam/repo/names/lookup";
import { endShare } from "@amalgam/repo/repository/share";
import { requireRewritable } from "@amalgam/repo/rewrite/rewritable";
import { rewrite } from "@amalgam/repo/rewrite/rewrite";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { writeBackupBundle } from "@amalgam/repo/strip/backup";
import { safeStripRoots, stripChangesets } from "@amalgam/repo/strip/strip";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import { Lock, LockError } from "@amalgam/store/lock";
import { fireEvent } from "../hooks/own-events.ts";
import { publicHooks } from "../hooks/repository.ts";
import type { Changeset } from "../interfaces/changeset.ts";
import type { QueryValue, Repository, RevsetOptions } from "../interfaces/repository.ts";
import { planRunner } from "../plans/runner.ts";
import { writeChangesetBundle } from "../values/bundle-files.ts";
import { changesetsAt, nextChanges, publicChangeset, revsOf, storedChangeset } from "../values/changeset.ts";
import { publicConfig } from "../values/config.ts";
import { nameInside, publicMetadata } from "../values/metadata.ts";
import { publicUi } from "../values/ui.ts";
import { receiveConverted } from "./arriving.ts";
import type { RepositoryContext } from "./context.ts";
import { ExtensionData } from "./data.ts";
import { publicMail } from "./mail.ts";
import { withTemporaryWork } from "./merging.ts";
import { publicBookmarks, publicObsolescence } from "./names.ts";
import { publicPatches } from "./patches.ts";
import { chooseChangeset, fieldsOf, printGraph, printReplacements, printRows } from "./printing.ts";
import { engineOptions, keepsBackups, publicRewrite } from "./rewrite.ts";
import { publicStorage } from "./storage.ts";
import { publicWorkingCopy } from "./working-copy.ts";
import { commit, createChangeset, setPhase } from "./writing.ts";

type Group<Names extends keyof Repository> = Pick<Repository, Names>;

function findByPrefix(repo: History, prefix: string): number | undefined {
  try {
    return prefix.length === 40 ? repo.findRev(prefix) : revisionByPrefix(repo, prefix);
  } catch (error) {
    if (error instanceof LookupError) return undefined;
    throw error;
  }
}

function finding({
  repo,
  queries,
}: RepositoryContext): Group<"changeset" | "find" | "lookup" | "withHidden" | "revs" | "query"> {
  const withSymbols = ({ symbols = {} }: RevsetOptions = {}) => ({
    symbols: Object.fromEntries(Object.entries(symbols).map(([name, value]) => [name, revsOf(repo, value)])),
  });
  const listed = (value: Exclude<QueryValue, string>): readonly Changeset[] =>
    "id" in value ? [value] : value;
  return {
    changeset(revision, options) {
      const rev =
        typeof revision === "number" ? revision : queries.singleRev(revision, ".", withSymbols(options));
      return publicChangeset(repo.changeset(rev));
    },
    find(id) {
      const rev = findByPrefix(repo, id);
      return rev === undefined || rev === WORKING_REV ? undefined : publicChangeset(repo.changeset(rev));
    },
    lookup: (name) => publicChangeset(repo.lookup(name)),
    withHidden: (action) => repo.withView("all", action),
    revs(revsets, options) {
      const revs = queries.revs(revsets, withSymbols(options));
      if (!options?.onWorkingCopy || !revs.has(WORKING_REV)) return changesetsAt(repo, revs);
      options.onWorkingCopy();
      return changesetsAt(
        repo,
        [...revs].filter((rev) => rev !== WORKING_REV),
      );
    },
    query(parts, ...values) {
      const converted = values.map((value) =>
        typeof value === "string" ? value : revsOf(repo, listed(value)),
      );
      const excluded = repo.visibility.excluded();
      // A program that holds a hidden changeset means it to count.
      const namesHidden = converted.some(
        (value) => Array.isArray(value) && value.some((rev) => excluded.has(rev)),
      );
      return repo.withView(namesHidden ? "all" : repo.view, () =>
        changesetsAt(repo, queries.select(parts, ...converted)),
      );
    },
  };
}

function destinations(
  context: RepositoryContext,
): Group<"rebaseDestination" | "updateDestination" | "outgoing"> {
  const { repo } = context;
  function rebaseDestination(sources: readonly Changeset[]): Changeset;
  function rebaseDestination(
    sources: readonly Changeset[],
    among: readonly Changeset[],
  ): Changeset | undefined;
  function rebaseDestination(sources: readonly Changeset[], among?: readonly Changeset[]) {
    try {
      const options = { sources: revsOf(repo, sources), among: among && revsOf(repo, among) };
      return publicChangeset(mergeDestination(repo, { ...options, action: "rebase", onHeadCheck: false }));
    } catch (error) {
      if (among && error instanceof NoDestination) return undefined;
      throw error;
    }
  }
  return {
    rebaseDestination,
    updateDestination: () => publicChangeset(updateDestination(repo).changeset),
    async outgoing(destination, options) {
      const { outgoingRevs } = await import("./remote.ts");
      const heads = options?.heads && revsOf(repo, options.heads);
      return changesetsAt(repo, await outgoingRevs(context, destination, { ...options, heads }));
    },
  };
}

function showing(
  context: RepositoryContext,
): Group<"render" | "describe" | "print" | "printGraph" | "printRows" | "printCounts" | "printReplacements"> {
  const { repo, queries } = context;
  return {
    render: (template, changeset, keywords) =>
      queries.render(template, storedChangeset(repo, changeset), {
        keywords: fieldsOf(keywords ?? {}),
        labels: false,
      }),
    describe: (changeset, command) => queries.summaryLine(storedChangeset(repo, changeset), command),
    print: (changesets, { template, style, keywords, patch, git, stat, graph } = {}) =>
      printChangesets(queries, revsOf(repo, changesets), {
        template,
        style,
        keywords,
        patch,
        git,
        stat,
        graph,
      }),
    printRows: (rows, template) => printRows(context, rows, template),
    printCounts: (counts) => reportCounts(repo.ui, counts),
    printGraph: (nodes) => printGraph(context, nodes),
    printReplacements: (replacements, template) => printReplacements(context, replacements, template),
  };
}

function rewriting({
  repo,
  queries,
}: RepositoryContext): Group<
  | "requireRewritable"
  | "requireStrippable"
  | "rewrite"
  | "strip"
  | "writeBackup"
  | "writeBundle"
  | "restoreBackup"
> {
  return {
    requireRewritable: (changesets, verb) => requireRewritable(repo, revsOf(repo, changesets), verb),
    requireStrippable: (changesets) => repo.hooks.beforeRewrite.call(revsOf(repo, changesets), "strip"),
    rewrite: (options, plan) =>
      rewrite(repo, engineOptions(options), (rewriter) =>
        refusePromise(plan(publicRewrite(repo, rewriter)), "the plan of a rewrite"),
      ),
    strip(changesets, { backup, namedAfter, spareAncestors, operation } = {}) {
      const revs = revsOf(repo, changesets);
      const idsOf = (some: Iterable<number>) => Array.from(some, (rev) => repo.changelog.id(rev));
      const roots = spareAncestors
        ? safeStripRoots(repo, idsOf(revs))
        : repo.withView("all", () => idsOf(queries.select`sort(roots(${revs}))`));
      stripChangesets(repo, roots, {
        backup: keepsBackups(repo, backup),
        namedAfter: namedAfter?.id,
        topic: operation,
      });
    },
    writeBackup(first, last, operation) {
      const [oldest, newest] = revsOf(repo, [first, last]);
      // Mercurial's has the parent too, which shows in its name.
      const revs = [...queries.select`(p1(${oldest}) + ${oldest})::${newest}`];
      return writeBackupBundle(repo, revs, first.id, operation);
    },
    writeBundle: (name, changesets) =>
      writeChangesetBundle(repo, repo.metadata.pathOf(nameInside(name)), revsOf(repo, changesets)),
    restoreBackup(name, operation) {
      const path = repo.metadata.pathOf(nameInside(name));
      repo.transaction(operation, () =>
        applyBundleFile(repo, path, { source: operation, url: `bundle:${path}` }),
      );
    },
  };
}

function tryWithLock(repo: RepositoryStorage, action: () => void): boolean {
  let isLocked = false;
  const run = () => {
    isLocked = true;
    refusePromise(action(), "the action of tryWithLock");
  };
  try {
    if (!repo.isScratch) repo.withWorkingCopyLock(() => repo.withLock(run, { wait: false }), { wait: false });
  } catch (error) {
    if (isLocked || !(error instanceof LockError)) throw error;
  }
  return isLocked;
}

async function tryWithOwnLock(
  repo: RepositoryStorage,
  name: string,
  action: () => Promise<void>,
): Promise<boolean> {
  let lock: Lock;
  try {
    lock = Lock.acquire(repo.metadata, nameInside(name), { description: name, timeout: 0 });
  } catch (error) {
    if (error instanceof LockError && error.holder !== undefined) return false;
    throw error;
  }
  try {
    await action();
    return true;
  } finally {
    lock.release();
  }
}

/** The view of an open repository that extensions and the library get. */
export function publicRepository(context: RepositoryContext): Repository {
  const { repo } = context;
  const data = new ExtensionData(context);
  const view: Repository = {
    root: repo.root,
    config: publicConfig(repo.config),
    ui: publicUi(repo.ui),
    metadata: data.file,
    notes: (kind, options) => data.notesOf(kind, options),
    shareSource: repo.isShare ? publicMetadata(repo.sharedMetadata) : undefined,
    namePattern: (pattern) => namePattern(pattern, repo.ui.encoding).matches,
    workingCopy: publicWorkingCopy(repo),
    bookmarks: publicBookmarks(repo),
    obsolescence: publicObsolescence(repo),
    bisection: {
      read: () => readBisectState(repo),
      write: (marks) => writeBisectState(repo, marks),
      reset: () => resetBisectState(repo),
    },
    patches: publicPatches(repo),
    compare({ from, to, patterns, include, exclude }) {
      const [base, target] = [from, to].map((side) =>
        side ? storedChangeset(repo, side) : repo.workingCopy,
      );
      const matcher = matchPatterns(target, patterns, { include, exclude });
      const { modified, added, removed } = statusBetween(base, target, { matcher });
      return { modified, added, removed };
    },
    hooks: publicHooks(repo),
    storage: publicStorage(context, data),
    withHttpClient: async (use) => (await import("./http.ts")).withHttpClient(context, use),
    withRemote: async (location, options, use) =>
      (await import("./remote.ts")).withRemote(context, location, options, use),
    openSource: async (location, options) =>
      (await import("./source.ts")).openSource(context, location, options),
    get mail() {
      return publicMail(repo);
    },
    get size() {
      return repo.changelog.length;
    },
    get nullChangeset() {
      return publicChangeset(repo.changeset(NULL_REV));
    },
    matcher({ patterns, include, exclude }, { typed, changeset } = {}) {
      const tree = () => (changeset ? storedChangeset(repo, changeset) : repo.workingCopy);
      if (typed) return matchPatterns(tree(), patterns, { include, exclude }).matches;
      const fileset = (expression: string) => repo.services.fileset(expression, tree(), repo.root);
      return buildMatcher({ root: repo.root, patterns, include, exclude, fileset }).matches;
    },
    copies: (from, to) =>
      pathCopies(storedChangeset(repo, from), to ? storedChangeset(repo, to) : repo.workingCopy),
    nextChanges: (changeset, path) => nextChanges(repo, changeset, path),
    fireEvent: (name, values) => fireEvent(repo, name, values),
    withLock: (action) => repo.withLocks(action),
    tryWithLock: (action) => tryWithLock(repo, action),
    tryWithOwnLock: (name, action) => tryWithOwnLock(repo, name, action),
    transaction: <Result>(name: string, action: () => Result, options?: { readonly quiet?: boolean }) =>
      repo.withLocks(() => repo.transaction(name, () => action(), options?.quiet ? { report() {} } : {})),
    withTemporaryChangesets: (name, action) => withTemporaryWork(repo, name, action),
    unshare: () => endShare(repo),
    chooseChangeset: (heading, candidates) => chooseChangeset(context, heading, candidates),
    commandLine: context.commandLine,
    setPhase: (changesets, phase) => setPhase(repo, changesets, phase),
    unfinishedOperation: () => context.unfinished.blocking()[0]?.name,
    requireNoUnfinishedState: ({ except = [] } = {}) =>
      context.unfinished.check(({ name }) => except.includes(name)),
    refuseToContinue(operation) {
      throw context.unfinished.notInProgress(operation);
    },
    parseCommitFlags: (flags) => ({
      message: messageFromOptions(repo.ui, flags),
      ...authorshipFromOptions(repo, flags),
    }),
    commit: (options) => commit(repo, options),
    createChangeset: (changeset, options) => createChangeset(repo, changeset, options),
    receive: (url, fill) => void repo.withLocks(() => receiveConverted(repo, { url }, fill)),
    globalTags() {
      const tags = repo.tags.list().filter(({ type }) => type === "global");
      return new Map(tags.map(({ name, rev }) => [name, publicChangeset(repo.changeset(rev))]));
    },
    ...finding(context),
    ...destinations(context),
    ...showing(context),
    ...rewriting(context),
    plan: (definition) =>
      planRunner(
        { stored: repo, repo: view, rewriteOf: (rewriter) => publicRewrite(repo, rewriter) },
        definition,
      ),
  };
  return view;
}
