import { HgError } from "@amalgam/base/errors";
import { Directory } from "@amalgam/base/platform/directory";
import { join } from "@amalgam/base/platform/paths";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { newRequirements, type Requirements, writeRequirements } from "@amalgam/store/layout/requirements";

/** A revlog of an impossible version, which stops programs that do not know of the `store` folder. */
const CHANGELOG_DECOY = Buffer.from(
  "\0\0\xff\xff dummy changelog to prevent using the old repo layout",
  "latin1",
);

export interface CreateOptions {
  /** What an error calls the repository. */
  readonly shownPath?: string;
  /** Instead of those that `[format]` asks for. */
  readonly requirements?: Requirements;
}

/** Says which of the user's `[format]` settings a new repository cannot follow. */
export function warnOfIgnoredFormats(ui: Ui, config: Config): void {
  const isAskedFor = (name: string) => config.has("format", name) && config.boolean("format", name);
  const hintVersion = config.integer("format", "use-dirstate-tracked-hint.version", 1);
  if (isAskedFor("use-dirstate-tracked-hint") && hintVersion !== 1)
    ui.warn(`ignoring unknown tracked key version: ${hintVersion}\n`);
  if (config.boolean("format", "usestore")) return;
  // The slip of the pen is in Mercurial's message too.
  for (const [name, since] of [
    ["bookmarks-in-store", "beacuse"],
    ["use-share-safe", "because"],
  ]) {
    if (isAskedFor(name))
      ui.warn(
        `ignoring enabled 'format.${name}' config ${since} it is incompatible with disabled 'format.usestore' config\n`,
      );
  }
}

/** Makes an empty repository at an absolute path, with any folders that are missing. */
export function createRepository(path: string, config: Config, options: CreateOptions = {}): void {
  const metadata = new Directory(join(path, ".hg"));
  if (metadata.exists(""))
    throw new HgError("abort", `repository ${options.shownPath ?? path} already exists`);
  const requirements = options.requirements ?? newRequirements(config);
  const isShare = requirements.has("shared") || requirements.has("relshared");
  metadata.makeDirectory("wcache");
  if (!isShare) prepareStore(metadata, requirements);
  writeRequirements(metadata, requirements);
}

/** Makes the folders of a repository that has a store of its own, and gives the store's. */
export function prepareStore(metadata: Directory, requirements: Requirements): Directory {
  metadata.makeDirectory("cache");
  if (!requirements.has("store")) return metadata;
  metadata.makeDirectory("store");
  metadata.write("00changelog.i", CHANGELOG_DECOY);
  return metadata.subdirectory("store");
}
