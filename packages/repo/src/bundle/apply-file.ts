import { HgError } from "@amalgam/base/errors";
import { withOpenFile } from "@amalgam/base/platform/descriptors";
import { readOnward } from "@amalgam/base/streams/chunks";
import { isSystemError } from "@amalgam/base/system-errors";
import { type Bundle, openBundle, UnsupportedBundleError } from "@amalgam/store/bundle/container";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { PartApplier } from "./apply-parts.ts";
import { Receipt } from "./receipt.ts";

export interface ApplyFileOptions {
  /** As hooks are told. With `unbundle` or `pull`, the new changesets are reported. */
  readonly source: string;
  /** `bundle:PATH` by default. */
  readonly url?: string;
  readonly quiet?: boolean;
  /** This process has just written it from the same store. */
  readonly isTrusted?: boolean;
}

/** Opens a bundle file for the length of `use`. @param name What errors call it. */
export function withBundleFile<Result>(path: string, name: string, use: (bundle: Bundle) => Result): Result {
  try {
    return withOpenFile(path, "r", (descriptor) => use(openBundle(readOnward(descriptor), name)));
  } catch (error) {
    if (isSystemError(error) && error.path === path) Object.assign(error, { path: name });
    if (!(error instanceof UnsupportedBundleError)) throw error;
    throw new HgError("abort", `${name}: unknown bundle feature, ${error.message}`, {
      hint: "see https://mercurial-scm.org/wiki/BundleFeature for more information",
    });
  }
}

/** Applies an open bundle in a transaction. Gives the result as `Receipt` does. */
export function applyBundle(
  repo: WorkingRepository,
  bundle: Bundle,
  source: string,
  url: string,
  isTrusted = false,
): number {
  const receipt = new Receipt(repo, {
    source,
    url,
    isTrusted,
    name: bundle.format === "parts" ? source : undefined,
  });
  if (bundle.format === "parts") receipt.hookArguments.bundle2 = "1";
  receipt.run(() => new PartApplier(receipt).applyBundle(bundle));
  return receipt.result;
}

/** Applies the bundle file at an absolute path, in the running transaction or in one of its own. */
export function applyBundleFile(repo: WorkingRepository, path: string, options: ApplyFileOptions): number {
  const { source, url = `bundle:${path}`, quiet, isTrusted } = options;
  const apply = () =>
    withBundleFile(path, path, (bundle) => applyBundle(repo, bundle, source, url, isTrusted));
  return quiet ? repo.config.withOverrides({ "ui.quiet": true }, apply) : apply();
}
