import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { LargeBuffers } from "@amalgam/base/large-buffers";
import { type NodeId, NULL_ID, NULL_REV, shortId } from "@amalgam/base/node-id";
import { LARGE_FILE, LARGEST_FILE } from "@amalgam/base/size-limits";
import type { Chunks } from "@amalgam/base/streams/chunks";
import type { Ui } from "@amalgam/base/ui";
import { type Narrowing, outsideNarrowClone } from "../layout/narrowing.ts";
import { changesText, FLAG_CENSORED } from "../revlog/flags.ts";
import { AncestorSet } from "../revlog/graph.ts";
import type { Revlog } from "../revlog/revlog.ts";
import type { Store } from "../store.ts";
import {
  type ChangegroupVersion,
  encodeHeader,
  encodeName,
  endOfGroup,
  type RevisionDelta,
} from "./format.ts";

export interface Selection {
  /** The changesets to send, ascending. */
  readonly revs: readonly number[];
  /** The receiver has these and their ancestors. The parents of `revs`, if absent. */
  readonly common?: readonly number[];
  /** The files that the receiver wants. All of them, if absent. */
  readonly wanted?: Narrowing;
  /** The receiver has the changesets already, with these files of theirs, and is sent only the others. */
  readonly widens?: Narrowing;
  /** Hears of each revision as it is sent. `sent` is missing for one that is too large to hold. */
  readonly onSent?: (revlog: Revlog, rev: number, sent: RevisionDelta | undefined) => void;
}

export interface GenerateOptions {
  readonly version: ChangegroupVersion;
  readonly ui: Ui;
  /** Sends whole texts, or deltas against first parents, instead of the stored deltas. */
  readonly deltas?: "full" | "p1";
}

/** The revisions of one revlog to send, each with the changeset that brings it. */
type Links = Map<number, number>;

/** A larger text that is stored whole is sent whole: a delta was of no use once already. */
const LARGEST_TO_COMPARE = 1 << 20;

/** A chunk's length has 31 bits, and counts the longest header too. */
const LARGEST_DELTA = LARGEST_FILE - 106;

/** From this many changesets on, a walk of the whole history costs less than a second look at each filelog. */
const MANY_CHANGESETS = 1000;

class ChangegroupWriter {
  /** A byte for each changeset: 1 if it is sent. */
  private readonly sent: Uint8Array;
  /** What the receiver has. */
  private readonly common: AncestorSet;
  private readonly largeBuffers = new LargeBuffers();
  private readonly manifestLinks: Links = new Map();
  /** The files that the sent changesets touch, each with those that its filelog links to, where that matters. */
  private readonly changes = new Map<string, ReadonlySet<number> | undefined>();
  private readonly hasUnrelated = new Map<string, boolean>();
  /** The files' revisions in those changesets, where the filelogs' own links cannot tell. */
  private readonly introduced = new Map<string, Map<NodeId, number>>();

  constructor(
    private readonly store: Store,
    private readonly selection: Selection,
    private readonly options: GenerateOptions,
  ) {
    const { changelog } = store;
    const { revs } = selection;
    this.sent = new Uint8Array(changelog.length);
    for (const rev of revs) this.sent[rev] = 1;
    const parents = () => revs.flatMap((rev) => [changelog.parent1(rev), changelog.parent2(rev)]);
    this.common = new AncestorSet(changelog, selection.common ?? parents().filter((rev) => !this.sent[rev]));
  }

  *run(): Chunks {
    const { store, selection } = this;
    this.noteSize("uncompressed size of bundle content:");
    yield* this.group(
      store.changelog,
      new Map(selection.widens ? [] : selection.revs.map((rev) => [rev, rev])),
      "(changelog)",
    );
    this.survey();
    yield* this.group(
      store.manifests.revlog,
      selection.widens ? new Map() : this.manifestLinks,
      "(manifests)",
    );
    yield* this.folders();
    if (this.options.version === "03") yield endOfGroup();
    const progress = this.options.ui.progress("files", { unit: "files", total: this.changes.size });
    for (const path of sortedText(this.changes.keys())) {
      progress.increment(1, path);
      const links = this.fileLinks(path);
      if (links.size > 0) yield* this.group(store.filelog(path), links, ` ${path}`, encodeName(path));
    }
    progress.done();
    yield endOfGroup();
  }

  private *folders(): Chunks {
    const {
      changelog,
      manifests: { trees },
    } = this.store;
    if (!trees) return;
    const { revs, wanted, widens } = this.selection;
    const folders = new Map<string, Links>();
    for (const changeset of revs) {
      const [own, ...parents] = [changeset, changelog.parent1(changeset), changelog.parent2(changeset)].map(
        (rev) => changelog.entry(rev).manifest,
      );
      trees.forEachNew(own, parents, (folder, id) => {
        if (wanted?.hasFolder(folder.slice(0, -1)) === false) return false;
        if (!trees.isKept(folder)) throw outsideNarrowClone(folder, "send");
        const revlog = trees.revlog(folder);
        const [rev, links] = [revlog.rev(id), folders.get(folder) ?? new Map()];
        const isKnown = this.common.has(revlog.linkRev(rev)) || widens?.hasFolder(folder.slice(0, -1));
        if (!isKnown && !links.has(rev)) folders.set(folder, links.set(rev, changeset));
        return true;
      });
    }
    for (const folder of sortedText(folders.keys()))
      yield* this.group(trees.revlog(folder), folders.get(folder) as Links, ` ${folder}`, encodeName(folder));
  }

  private isWanted(path: string): boolean {
    const { wanted, widens } = this.selection;
    if (wanted?.matches(path) === false || widens?.matches(path)) return false;
    if (!this.store.hasHistoryOf(path)) throw outsideNarrowClone(path, "send");
    return true;
  }

  /** Finds the manifests and files that the changesets bring. */
  private survey(): void {
    const { changelog, manifests } = this.store;
    const { revs } = this.selection;
    const isPartial = Boolean(this.selection.wanted ?? this.store.narrowing);
    const trustsLinks =
      revs.length === changelog.length ||
      (revs.length >= MANY_CHANGESETS && this.sent.every((_, rev) => !this.isUnrelated(rev)));
    for (const rev of revs) {
      const { manifest, files } = changelog.entry(rev);
      const manifestRev = manifests.revlog.rev(manifest);
      if (manifest !== NULL_ID && !this.manifestLinks.has(manifestRev))
        this.manifestLinks.set(manifestRev, rev);
      for (const path of isPartial ? files.filter((each) => this.isWanted(each)) : files) {
        if (!this.changes.has(path))
          this.changes.set(path, trustsLinks ? undefined : new Set(this.ownLinks(path).values()));
        const isInDoubt = this.changes.get(path)?.has(rev) === false && this.hasUnrelatedRevision(path);
        const id = isInDoubt ? manifests.find(manifest, path)?.id : undefined;
        if (id === undefined) continue;
        const ids = this.introduced.get(path) ?? new Map<NodeId, number>();
        if (!ids.has(id)) this.introduced.set(path, ids.set(id, rev));
      }
    }
  }

  /** Whether the changeset is neither sent nor with the receiver. */
  private isUnrelated(rev: number): boolean {
    return this.sent[rev] === 0 && !this.common.has(rev);
  }

  /** A revision that an unrelated changeset brought first may be one that a sent changeset brings again. */
  private hasUnrelatedRevision(path: string): boolean {
    let found = this.hasUnrelated.get(path);
    if (found === undefined) {
      const filelog = this.store.filelog(path);
      let rev = filelog.length - 1;
      while (rev >= 0 && !this.isUnrelated(filelog.linkRev(rev))) rev--;
      found = rev >= 0;
      this.hasUnrelated.set(path, found);
    }
    return found;
  }

  /** The revisions that sent changesets brought first. */
  private ownLinks(path: string): Links {
    const { index } = this.store.filelog(path);
    const links: Links = new Map();
    for (let rev = index.firstLinkedFrom(this.selection.revs[0]); rev < index.length; rev++) {
      if (this.sent[index.linkRev(rev)] === 1) links.set(rev, index.linkRev(rev));
    }
    return links;
  }

  private fileLinks(path: string): Links {
    const filelog = this.store.filelog(path);
    if (filelog.length === 0) throw new HgError("abort", `empty or missing file data for ${path}`);
    const links = this.ownLinks(path);
    for (const [id, changeset] of this.introduced.get(path) ?? []) {
      const rev = filelog.rev(id);
      const link = filelog.linkRev(rev);
      if (this.sent[link] === 1 ? changeset < link : !this.common.has(link)) links.set(rev, changeset);
    }
    return links;
  }

  /** The stored delta's base where the receiver is sure to have it, so that nothing needs computing. */
  private deltaBase(revlog: Revlog, rev: number, previous: number, links: Links): number {
    const { version, deltas } = this.options;
    if (version === "01") return previous;
    if (deltas) return deltas === "full" ? NULL_REV : revlog.parent1(rev);
    const stored = revlog.deltaBase(rev);
    if (stored === NULL_REV) {
      return revlog === this.store.changelog || revlog.rawLength(rev) > LARGEST_TO_COMPARE
        ? NULL_REV
        : previous;
    }
    const isKnown = links.has(stored) || stored === revlog.parent1(rev) || stored === revlog.parent2(rev);
    return isKnown ? stored : revlog.parent1(rev);
  }

  private *group(revlog: Revlog, links: Links, label: string, name?: Buffer): Chunks {
    const { version } = this.options;
    const revs = [...links].sort(([left], [right]) => left - right);
    let size = (name?.length ?? 0) + 4;
    let previous = revs.length > 0 ? revlog.parent1(revs[0][0]) : NULL_REV;
    if (name) yield name;
    for (const [rev, link] of revs) {
      const flags = revlog.flags(rev);
      if (version !== "03" && flags & ~FLAG_CENSORED) {
        throw new HgError(
          "abort",
          `${revlog.name}:${shortId(revlog.id(rev))} has flags that changegroup ${version} cannot carry`,
        );
      }
      const usual = this.deltaBase(revlog, rev, previous, links);
      // The receiver may keep a pointer where we have the text, or the other way round.
      const isTransformed = changesText(flags) || (usual !== NULL_REV && changesText(revlog.flags(usual)));
      const base = isTransformed && version !== "01" ? NULL_REV : usual;
      const isLarge = revlog.rawLength(rev) >= LARGE_FILE;
      const delta = isLarge ? revlog.deltaPieces(base, rev) : revlog.delta(base, rev);
      if (delta.length > LARGEST_DELTA) {
        throw new HgError("abort", `${revlog.name}:${rev} and its header exceed a bundle's limit of 2 GiB`);
      }
      const [id, parent1, parent2] = [
        revlog.id(rev),
        revlog.id(revlog.parent1(rev)),
        revlog.id(revlog.parent2(rev)),
      ];
      const fields = {
        id,
        parent1,
        parent2,
        base: revlog.id(base),
        link: this.store.changelog.id(link),
        flags,
      };
      this.selection.onSent?.(revlog, rev, Buffer.isBuffer(delta) ? { ...fields, delta } : undefined);
      const header = encodeHeader(version, fields, delta.length);
      yield header;
      if (Buffer.isBuffer(delta)) yield delta;
      else yield* delta;
      size += header.length + delta.length;
      previous = rev;
      this.largeBuffers.release(delta.length);
    }
    yield endOfGroup();
    this.noteSize(`${String(size).padStart(8)} ${label}`);
  }

  private noteSize(line: string): void {
    const { ui } = this.options;
    if (ui.verbose && !ui.debugging) ui.note(`${line}\n`);
  }
}

/** The changesets with their manifests and file revisions. Nothing is read until the result is. */
export function* generateChangegroup(store: Store, selection: Selection, options: GenerateOptions): Chunks {
  yield* new ChangegroupWriter(store, selection, options).run();
}
