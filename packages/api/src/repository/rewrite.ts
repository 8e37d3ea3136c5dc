import { asBuffer } from "@amalgam/base/bytes";
import type { History } from "@amalgam/repo/history/history";
import type { FileChange } from "@amalgam/repo/history/new-changeset";
import type { Rewriter } from "@amalgam/repo/rewrite/rewriter";
import { keptExtrasOf } from "@amalgam/repo/rewrite/successor";
import type { Description, RewriteOptions as EngineOptions } from "@amalgam/repo/rewrite/types";
import { requireAllSeen } from "@amalgam/repo/rewrite/unseen";
import { PHASE_BY_NAME } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { Changeset } from "../interfaces/changeset.ts";
import type { CommitOptions, NewChangeset } from "../interfaces/commit.ts";
import type { Replacement, Rewrite, RewriteOptions } from "../interfaces/rewrite.ts";
import { publicChangeset, storedChangeset } from "../values/changeset.ts";
import { makePatch } from "./patches.ts";

export function descriptionOf(options: CommitOptions): Description {
  const { message, user, date, extra, phase, editForm, fallbackMessage } = options;
  return { message, user, date, extra, editForm, fallbackMessage, phase: phase && PHASE_BY_NAME[phase] };
}

export function fileChangesOf(files: NewChangeset["files"]): Map<string, FileChange | undefined> {
  return new Map(
    [...files].map(([path, file]) => {
      if (!file) return [path, undefined];
      const read = () => Buffer.from(asBuffer(file.contents));
      return [path, { read, flag: file.flag ?? "", copySource: file.copySource, id: file.versionId }];
    }),
  );
}

export function keepsBackups(repo: RepositoryStorage, backup: boolean | undefined): boolean {
  return backup ?? repo.config.boolean("rewrite", "backup-bundle", true);
}

export function engineOptions({ state, ...options }: RewriteOptions): EngineOptions {
  return {
    ...options,
    mayAwait: false,
    state: state && { file: state.file, contents: () => state.contents() },
  };
}

export function publicRewrite(repo: History, rewriter: Rewriter): Rewrite {
  const stored = (changeset: Changeset) => storedChangeset(repo, changeset);
  const ids = (changesets: readonly Changeset[]) => changesets.map(({ id }) => id);
  const byId = (replacements: readonly Replacement[]) =>
    replacements.map(({ old, successors }) => ({ old: ids(old), successors: ids(successors) }));
  const movesById = (moves: ReadonlyMap<string, Changeset> = new Map()) =>
    new Map([...moves].map(([from, to]) => [from, to.id]));
  return {
    get parent() {
      return publicChangeset(rewriter.parent);
    },
    checkout: (changeset) => rewriter.checkout(stored(changeset)),
    merge(source, { base, copyBase, secondParent, labels, onFallback }) {
      const { parent1 } = stored(source);
      return rewriter.merge({
        source: stored(source),
        base: base ? stored(base) : parent1,
        copyBase: copyBase ? stored(copyBase) : parent1,
        secondParent: secondParent && stored(secondParent),
        labels,
        onFallback,
      });
    },
    patch(patch) {
      if (patch instanceof Uint8Array) return rewriter.patch({ read: () => asBuffer(patch) });
      const { from, to } = patch;
      requireAllSeen(stored(from), stored(to));
      return rewriter.patch({
        between: [stored(from), stored(to)],
        read: () => asBuffer(makePatch(repo, { from, to })),
      });
    },
    commit(options) {
      const { allowEmpty, secondParent, parent } = options;
      const created = rewriter.commit({
        ...descriptionOf(options),
        allowEmpty,
        secondParent: secondParent && stored(secondParent),
        parent: parent && stored(parent),
      });
      return created && publicChangeset(created);
    },
    combine: (first, last, options) =>
      publicChangeset(
        rewriter.combine(stored(first), stored(last), descriptionOf(options), options.parents?.map(stored)),
      ),
    create(changeset) {
      const contents = { parents: changeset.parents.map(stored), files: fileChangesOf(changeset.files) };
      return publicChangeset(rewriter.create(descriptionOf(changeset), contents));
    },
    replace(old, { parents, files, phase, ...description } = {}) {
      const alterations = {
        ...description,
        phase: phase && PHASE_BY_NAME[phase],
        parents: parents?.map(stored),
        files: files && fileChangesOf(files),
      };
      return publicChangeset(rewriter.replace(stored(old), alterations));
    },
    supersede(replacements, { note, user, bookmarkMoves, date, flags } = {}) {
      const metadata = { ...(note && { note }), ...(user && { user }) };
      rewriter.supersede(byId(replacements), {
        metadata,
        date,
        flags,
        bookmarkMoves: movesById(bookmarkMoves),
      });
    },
    keptExtrasOf: (changeset) => keptExtrasOf(stored(changeset)),
    checkpoint: () => rewriter.checkpoint(),
    materialize: () => rewriter.materialize(),
    finish(outcome = {}) {
      const { replacements = [], bookmarkMoves, backup, note } = outcome;
      rewriter.finish(byId(replacements), {
        bookmarkMoves: movesById(bookmarkMoves),
        metadata: note ? { note } : undefined,
        backup: keepsBackups(repo, backup),
        temporary: new Set(ids(outcome.temporary ?? [])),
        strips: outcome.strip,
        keepsFiles: outcome.keepFiles,
        keepsCheckout: outcome.keepCheckout,
        sparesAncestors: outcome.spareAncestors,
      });
    },
  };
}
