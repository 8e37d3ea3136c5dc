// What `hg copy` and `hg rename` share.
import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { withSlashes } from "@amalgam/base/platform/paths";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { walkTree } from "@amalgam/repo/history/status";
import type { Tree } from "@amalgam/repo/history/tree";
import { rewriteCopies } from "@amalgam/repo/rewrite/recorded-copies";
import { type Copy, copyFiles } from "@amalgam/repo/tracking/copy";
import {
  currentFolder,
  expandNames,
  matchPatterns,
  pathDisplay,
  pathFromUser,
} from "@amalgam/repo/working-copy/patterns";
import { realPathOf } from "@amalgam/repo/working-copy/stand-in-patterns";
import type { BuiltinCall } from "../definition/define.ts";
import { refuseTogether } from "../definition/option-checks.ts";
import { dryRunOptions, patternOptions } from "../definition/option-groups.ts";
import { CopyDestination } from "./copy-destination.ts";

type Verb = "copy" | "rename";

export function copyOptions(verb: Verb) {
  return {
    forget: { type: "boolean", help: `stop treating the files as the result of a ${verb}` },
    after: { short: "A", type: "boolean", help: `record a ${verb} that has been done already` },
    atRev: {
      type: "string",
      valueName: "REV",
      advanced: true,
      help: "change what this changeset records, by rewriting it",
    },
    force: { short: "f", type: "boolean", help: "replace a destination that exists" },
    ...patternOptions,
    ...dryRunOptions,
  } as const;
}

type CopyCall = BuiltinCall<ReturnType<typeof copyOptions>>;

function findSources({ repo, ui, options }: CopyCall, tree: Tree, pattern: string): Omit<Copy, "target">[] {
  const matcher = matchPatterns(tree, [pattern], options);
  return walkTree(tree, matcher).flatMap((source) => {
    const isNamed = matcher.names(source);
    const isRemoved = !tree.has(source) && tree.parents[0].has(source);
    if (tree.has(source) || (isRemoved && options.after)) return { source, isNamed };
    const reason = isRemoved ? "file has been marked for remove" : "file is not managed";
    if (isNamed) ui.warn(`${pathDisplay(repo, true)(source)}: not copying - ${reason}\n`);
    return [];
  });
}

function forgetCopies({ repo, ui, args, options }: CopyCall, changeset: Changeset | undefined): void {
  const tree = changeset ?? repo.workingCopy;
  const matcher = matchPatterns(tree, args, options);
  const copies = walkTree(tree, matcher).filter((path) => {
    if (tree.copySource(path) !== undefined) return true;
    if (matcher.names(path)) {
      ui.warn(`${pathDisplay(repo, true)(path)}: not unmarking as copy - file is not marked as copied\n`);
    }
    return false;
  });
  if (changeset) rewriteCopies(repo, changeset, new Map(copies.map((path) => [path, undefined])), "uncopy");
  else for (const path of copies) repo.workingCopy.dirstate.setCopySource(path, undefined);
}

function recordInChangeset(
  call: CopyCall,
  changeset: Changeset,
  patterns: readonly string[],
  name: string,
): void {
  const path = pathFromUser(call.repo, name);
  const standIn = call.repo.workingCopy.standIns?.nameOf(path);
  const target = standIn && changeset.has(standIn) ? standIn : path;
  const shown = pathDisplay(call.repo, true)(path);
  if (changeset.manifest.hasDirectory(target)) {
    throw new HgError("input", `${shown}: --at-rev does not support a directory as destination`);
  }
  if (!changeset.has(target)) {
    throw new HgError("input", `${shown}: copy destination does not exist in ${changeset.shortId}`);
  }
  const sources = patterns.flatMap((pattern) => findSources(call, changeset.parent1, pattern));
  if (sources.length === 0) throw new HgError("input", "no files to copy");
  if (sources.length > 1) throw new HgError("input", "--at-rev requires a single source");
  if (!call.options.dryRun)
    rewriteCopies(call.repo, changeset, new Map([[target, sources[0].source]]), "copy");
}

function copyInWorkingCopy(call: CopyCall, verb: Verb, patterns: readonly string[], name: string): number {
  const { repo, options } = call;
  const destination = new CopyDestination(repo, name, patterns);
  const copies = patterns.flatMap((pattern) => {
    const found = findSources(call, repo.workingCopy, pattern);
    if (found.length === 0) return [];
    const sources = found.map(({ source }) => realPathOf(repo, source));
    const targetOf = options.after
      ? destination.guessTargets(pattern, sources)
      : destination.targets(pattern);
    // The copy of a file that has a stand-in gets one too.
    return found.map((copy, index) => ({
      ...copy,
      target: copy.source.slice(0, -sources[index].length) + targetOf(sources[index]),
    }));
  });
  const rename = verb === "rename";
  if (copies.length === 0) {
    const hint = rename ? "maybe you meant to use --after --at-rev=." : undefined;
    throw new HgError("input", "no files to copy", { hint });
  }
  const done = copyFiles(repo, copies, { ...options, rename, display: pathDisplay(repo, true) });
  return done.length === copies.length ? 0 : 1;
}

function changesetToRewrite({ repo, queries, options }: CopyCall): Changeset | undefined {
  if (!options.atRev) return undefined;
  if (!options.forget && !options.after) throw new HgError("input", "--at-rev requires --after");
  const rev = queries.singleRev(options.atRev);
  if (repo.tree(rev).parents.length > 1)
    throw new HgError("input", "cannot mark/unmark copy in merge commit");
  return rev === WORKING_REV ? undefined : repo.changeset(rev);
}

export function runCopy(call: CopyCall, verb: Verb): number {
  const { repo, args, options } = call;
  refuseTogether(options, "forget", ["dryRun"]);
  return repo.withWorkingCopyLock(() => {
    const changeset = changesetToRewrite(call);
    if (options.forget) {
      forgetCopies(call, changeset);
      return 0;
    }
    if (args.length === 0) throw new HgError("input", "no source or destination specified");
    if (args.length === 1) throw new HgError("input", "no destination specified");
    const [patterns, destination] = [
      expandNames(args.slice(0, -1), currentFolder(repo)),
      withSlashes(args[args.length - 1]),
    ];
    if (!changeset) return copyInWorkingCopy(call, verb, patterns, destination);
    recordInChangeset(call, changeset, patterns, destination);
    return 0;
  });
}
