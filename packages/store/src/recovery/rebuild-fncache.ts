import { sortedText } from "@amalgam/base/bytes";
import type { Ui } from "@amalgam/base/ui";
import { folderRevlogName, foldersOf } from "../manifest/trees.ts";
import type { Store } from "../store.ts";

/** The fncache as it is and as it should be. */
export interface FncacheSurvey {
  readonly wanted: ReadonlySet<string>;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** Whether it has lines that name nothing. */
  readonly isDamaged: boolean;
}

export function changedPaths(store: Store, ui: Ui): Set<string> {
  const { changelog } = store;
  const paths = new Set<string>();
  const progress = ui.progress("rebuilding", { unit: "changesets", total: changelog.length });
  for (let rev = 0; rev < changelog.length; rev++) {
    progress.update(rev);
    for (const path of changelog.entry(rev).files) paths.add(path);
  }
  progress.done();
  return paths;
}

/** @param onlyData Trusts the listed indexes and looks only for their data files, which reads no history. */
export function surveyFncache(store: Store, ui: Ui, onlyData: boolean): FncacheSurvey {
  const { files } = store;
  const damage: string[] = [];
  const listed = files.fncache?.names((message) => damage.push(message)) ?? new Set<string>();
  for (const message of damage) ui.warn(`${message}\n`);
  const exists = (name: string) => files.directory.exists(files.encode(name));
  const revlogsOf = (paths: ReadonlySet<string>) => [
    ...Array.from(paths, (path) => `data/${path}.i`),
    ...(store.manifests.trees ? foldersOf(paths) : []).map((folder) => `${folderRevlogName(folder)}.i`),
  ];
  const indexes = onlyData
    ? [...listed].filter((name) => name.endsWith(".i"))
    : revlogsOf(changedPaths(store, ui)).filter(exists);
  const wanted = new Set([...indexes, ...indexes.map((name) => name.replace(/i$/, "d")).filter(exists)]);
  return {
    wanted,
    isDamaged: damage.length > 0,
    added: sortedText([...wanted].filter((name) => !listed.has(name))),
    removed: sortedText([...listed].filter((name) => !wanted.has(name))),
  };
}
