import { asBuffer } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { blaming, synchronous } from "@amalgam/core/host/blame";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { requireFormats, setRequirement, storedFormOf } from "@amalgam/repo/history/stored-formats";
import { revisionByPrefix } from "@amalgam/repo/names/lookup";
import { SUPPORTED_REQUIREMENTS } from "@amalgam/store/layout/requirements";
import { changesText } from "@amalgam/store/revlog/flags";
import type { Storage, StoredFormat } from "../interfaces/storage.ts";
import { publicBundleFiles } from "../values/bundle-files.ts";
import type { RepositoryContext } from "./context.ts";
import type { ExtensionData } from "./data.ts";
import { publicNarrowing } from "./narrowing.ts";
import { publicStoredState } from "./stored-state.ts";

/** The stored texts, with a flag, of the files that differ between the working copy's parent and a changeset. */
function aboutToBeRead(repo: EvolvingHistory, shortId: string, flag: number): Buffer[] {
  const target = repo.changeset(repo.withView("all", () => revisionByPrefix(repo, shortId)) ?? -1);
  const paths = [...repo.workingCopy.parent1.manifest.diff(target.manifest).keys()];
  const forms = paths.flatMap((path) => storedFormOf(target, path) ?? []);
  return forms.filter(({ flags }) => flags & flag).map(({ read }) => read());
}

function addFormat(repo: EvolvingHistory, format: StoredFormat): void {
  const { flag, requirement } = format;
  if (!Number.isInteger(Math.log2(flag)) || flag > 0xffff || !changesText(flag)) {
    throw new HgError("abort", `0x${flag.toString(16)} is not a revision flag that an extension can use`);
  }
  const guard = <Arguments extends unknown[], Result>(action: (...args: Arguments) => Result) =>
    blaming(requirement, "its stored format", synchronous(action.bind(format)));
  const [read, write] = [format.read, format.write].map(guard);
  repo.flagProcessors.set(flag, {
    requirement,
    selects: guard(format.selects),
    summarize: format.summarize && guard(format.summarize),
    read: (stored) => asBuffer(read(stored)),
    write(text) {
      requireFormats(repo, flag);
      return asBuffer(write(text));
    },
  });
  const prefetch = format.prefetch && guard(format.prefetch);
  if (!prefetch) return;
  repo.hooks.event.for("preupdate").tap(requirement, ({ args }) => {
    if (repo.requirements.has(requirement))
      prefetch(aboutToBeRead(repo, String(args.parent2 || args.parent1), flag));
  });
}

export function publicStorage(context: RepositoryContext, data: ExtensionData): Storage {
  const { repo } = context;
  return {
    get requirements() {
      return [...repo.requirements].sort();
    },
    files: data.store,
    data: { read: (key) => data.read(key), write: (key, contents) => data.write(key, contents) },
    get state() {
      return publicStoredState(context);
    },
    get bundles() {
      return publicBundleFiles(repo);
    },
    get narrowing() {
      return publicNarrowing(context);
    },
    setRequirement(name, isRequired) {
      if (SUPPORTED_REQUIREMENTS.includes(name)) throw new TypeError(`${name} is no extension's requirement`);
      repo.withLocks(() => setRequirement(repo, name, isRequired));
    },
    addFormat: (format) => addFormat(repo, format),
  };
}
