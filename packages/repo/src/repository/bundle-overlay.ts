import { HgError } from "@amalgam/base/errors";
import type { Bundle } from "@amalgam/store/bundle/container";
import { readParts } from "@amalgam/store/bundle/parts";
import { addChangegroup } from "@amalgam/store/changegroup/add";
import { ChangegroupReader } from "@amalgam/store/changegroup/format";
import { FLAG_EXTERNAL } from "@amalgam/store/revlog/flags";
import { changegroupReaderOf } from "../bundle/apply-parts.ts";
import { acceptTrees } from "../history/stored-formats.ts";
import type { Layout } from "../storage/layout.ts";
import { DRAFT } from "../storage/phase.ts";
import { LocalRepository, type RepositoryOptions } from "./local-repository.ts";

function missingProcessor(): never {
  throw new HgError("storage", `missing processor for flag '0x${FLAG_EXTERNAL.toString(16)}'`);
}

/** A repository with a bundle's changesets on top of its own, as drafts and in memory only. */
export class BundleRepository extends LocalRepository {
  /** The revisions that the bundle has, whether or not the repository has them too. */
  readonly bundleRevs = new Set<number>();
  /** Every flag that a file revision of the bundle has. */
  flags = 0;

  constructor(layout: Layout, options: RepositoryOptions, bundle: Bundle) {
    // The bundle may add to the requirements, which are not this view's own.
    super(
      { ...layout, requirements: new Set(layout.requirements) },
      { ...options, config: options.config.copy(), scratch: true },
    );
    this.config.set("phases", "publish", false, "bundlerepo");
    // An extension learns of the repository only later, so its revisions are taken in unread.
    this.flagProcessors.set(FLAG_EXTERNAL, { read: missingProcessor, write: missingProcessor });
    const storedLength = this.changelog.length;
    if (bundle.format === "files")
      throw new HgError("abort", "a packed bundle cannot be read as a repository");
    if (bundle.format === "changegroup") this.addInMemory(new ChangegroupReader(bundle.body, "01"));
    for (const part of bundle.format === "parts" ? readParts(bundle.body) : []) {
      if (part.parameters.has("treemanifest")) acceptTrees(this);
      if (part.type === "changegroup") this.addInMemory(changegroupReaderOf(part));
      if (part.type === "error:abort")
        throw new HgError("remote", `remote error:\n${part.parameters.get("message")}`);
    }
    bundle.body.skipRest();
    if (!(this.flags & FLAG_EXTERNAL)) this.flagProcessors.delete(FLAG_EXTERNAL);
    this.hooks.parentsMoved.tap("bundle", ({ to }) => {
      for (const id of to.filter((parent) => this.changelog.rev(parent) >= storedLength)) {
        this.ui.warn(`setting parent to node ${id} that only exists in the bundle\n`);
      }
    });
  }

  private addInMemory(reader: ChangegroupReader): void {
    const firstRev = this.changelog.length;
    const { duplicates, flags } = addChangegroup(this.store, reader, undefined);
    this.flags |= flags;
    const added = Array.from({ length: this.changelog.length - firstRev }, (_, index) => firstRev + index);
    this.phases.retract(undefined, DRAFT, added);
    for (const rev of [...duplicates, ...added]) this.bundleRevs.add(rev);
  }
}
