// A bundle file where a repository is expected: `file.hg`, `bundle:file.hg` or `bundle:REPOSITORY+file.hg`.

import { Directory } from "@amalgam/base/platform/directory";
import { statIfExists } from "@amalgam/base/platform/files";
import { relative, resolve } from "@amalgam/base/platform/paths";
import { splitOnce } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import { localPath } from "@amalgam/config/url";
import { withBundleFile } from "@amalgam/repo/bundle/apply-file";
import { BundleRepository } from "@amalgam/repo/repository/bundle-overlay";
import type { RepositoryOptions } from "@amalgam/repo/repository/local-repository";
import { findRepositoryRoot, type Layout, readLayout } from "@amalgam/repo/storage/layout";
import { checkRequirements } from "@amalgam/store/layout/requirements";

export interface BundleLocation {
  /** The file, as the user named it. */
  readonly name: string;
  readonly path: string;
  /** The root of the repository that it builds on, if there is one. */
  readonly base: string | undefined;
  readonly url: string;
}

/** Undefined unless the location is a bundle's. */
export function locateBundle(location: string, config: Config): BundleLocation | undefined {
  const { cwd } = config.surroundings;
  const isExplicit = location.startsWith("bundle:");
  const written = localPath(location);
  if (!isExplicit && !statIfExists(resolve(cwd, written))?.isFile()) return undefined;
  const [first, second] = isExplicit ? splitOnce(written, "+") : [written];
  const name = second ?? first;
  const base =
    second === undefined
      ? config.string("bundle", "mainreporoot") || findRepositoryRoot(cwd)
      : resolve(cwd, first);
  const shownBase = base && (`${base}/`.startsWith(`${cwd}/`) ? relative(cwd, base) : base);
  return { name, path: resolve(cwd, name), base, url: `bundle:${shownBase ? `${shownBase}+` : ""}${name}` };
}

/** A repository with nothing in it. No folder can exist under a file, so every read finds nothing. */
function emptyLayout(path: string): Layout {
  const metadata = new Directory(`${path}/.hg`);
  const requirements = new Set(["revlogv1", "store", "fncache", "dotencode", "generaldelta"]);
  return {
    root: path,
    configFiles: [],
    requirements,
    metadata,
    sharedMetadata: metadata,
    store: metadata.subdirectory("store"),
  };
}

export function openBundleRepository(
  { name, path, base }: BundleLocation,
  options: RepositoryOptions,
  extraRequirements: Iterable<string> = [],
): BundleRepository {
  const layout = base === undefined ? emptyLayout(path) : readLayout(base);
  checkRequirements(layout.requirements, extraRequirements);
  return withBundleFile(path, name, (bundle) => new BundleRepository(layout, options, bundle));
}
