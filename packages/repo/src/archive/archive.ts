// Copies the files of one revision out of the repository, without their history.

import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { NULL_ID, WORKING_REV } from "@amalgam/base/node-id";
import { withOpenFile } from "@amalgam/base/platform/descriptors";
import { makeLinkOrFile, removeIfExists, setFileTime, setMode } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { basename, dirname } from "@amalgam/base/platform/paths";
import { collect, writeChunks } from "@amalgam/base/streams/chunks";
import type { Matcher } from "@amalgam/match/matcher";
import { normalizePath } from "@amalgam/match/paths";
import { dateOf } from "../diff/trees.ts";
import { Changeset } from "../history/changeset.ts";
import { walkTree, withinNarrowing } from "../history/status.ts";
import type { Tree } from "../history/tree.ts";
import { auditSpelling, PathAuditor } from "../working-copy/audit.ts";
import { requireHoldable } from "../working-copy/windows-names.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { contentsOf, type Member, PERMISSIONS, type Sink } from "./member.ts";
import { PACKERS } from "./packers.ts";

export type PackedKind = keyof typeof PACKERS;

const SUFFIXES: Readonly<Record<PackedKind, readonly string[]>> = {
  tar: [".tar"],
  tbz2: [".tbz2", ".tar.bz2"],
  tgz: [".tgz", ".tar.gz"],
  txz: [".txz", ".tar.xz"],
  zip: [".zip"],
  uzip: [],
};

const METADATA_FILE = ".hg_archival.txt";
const METADATA_TEMPLATE = [
  "repo: {root}\n",
  'node: {if(uncommitted, "{p1node}{dirty}", node)}\n',
  "branch: {branch|utf8}\n",
  `{latesttag % '{ifeq(latesttagdistance, 0, "tag", "latesttag")}: {tag}\n'}`,
  '{ifeq(latesttagdistance, 0, "", "latesttagdistance: {latesttagdistance}\n")}',
  '{ifeq(latesttagdistance, 0, "", "changessincelatesttag: {changessincelatesttag}\n")}',
].join("");

export function isPackedKind(name: string): name is PackedKind {
  return Object.hasOwn(PACKERS, name);
}

export function kindFromName(name: string): PackedKind | undefined {
  return Object.keys(SUFFIXES)
    .filter(isPackedKind)
    .find((kind) => SUFFIXES[kind].some((suffix) => name.endsWith(suffix)));
}

/** The archive's own name, without the suffix of its kind. */
export function defaultPrefix(destination: string, kind: PackedKind): string {
  const name = basename(destination);
  const suffix = SUFFIXES[kind].find((candidate) => name.toLowerCase().endsWith(candidate)) ?? "";
  return name.slice(0, name.length - suffix.length);
}

function checkedPrefix(prefix: string): string {
  const folder = normalizePath(prefix);
  if (/^(\/|\.\.(\/|$))/.test(folder))
    throw new HgError("abort", "archive prefix contains illegal components");
  return folder === "." ? "" : `${folder}/`;
}

function metadataOf(repo: WorkingRepository, tree: Tree): Buffer {
  const excluded = repo.visibility.excluded();
  let first = 0;
  while (excluded.has(first)) first++;
  const keywords = {
    root: first < repo.changelog.length ? repo.changelog.id(first) : NULL_ID,
    uncommitted: tree.rev === WORKING_REV,
    dirty: tree.rev === WORKING_REV && repo.workingCopy.isDirty({ missing: true }) ? "+" : "",
  };
  const template = repo.config.string("experimental", "archivemetatemplate") || METADATA_TEMPLATE;
  return toBytes(repo.services.render(template, tree, keywords));
}

export interface ArchiveOptions {
  readonly matcher: Matcher;
  /** The folder that holds everything inside the archive. */
  readonly prefix?: string;
  /** Whether files go through the filters that a checkout applies. */
  readonly decode: boolean;
  /** Holds stand-ins as they are, and not the real files. */
  readonly keepsStandIns?: boolean;
  /** The files of nested repositories, by their paths from this one's root. */
  readonly nested?: readonly Member[];
}

/** The members for some of a tree's files, with real files in place of stand-ins. */
export function membersAt(
  { workingCopy }: WorkingRepository,
  tree: Tree,
  paths: readonly string[],
  { prefix = "", decode, keepsStandIns }: Omit<ArchiveOptions, "matcher">,
): Member[] {
  const { filters } = workingCopy;
  const standIns = keepsStandIns ? undefined : workingCopy.standIns;
  const real = standIns?.open(tree, paths);
  return paths.map((name) => {
    const path = standIns?.pathOf(name) ?? name;
    auditSpelling(path);
    return {
      path: prefix + path,
      flag: tree.flag(name),
      read: () => real?.get(name) ?? filters.toShown(tree, name, { decode }),
    };
  });
}

/** What an archive of the tree holds. Each file is read when it is asked for. */
export function archiveMembers(
  repo: WorkingRepository,
  tree: Tree,
  { matcher, prefix = "", decode, keepsStandIns, nested = [] }: ArchiveOptions,
): Member[] {
  const { config } = repo;
  const folder = checkedPrefix(prefix);
  const paths =
    tree instanceof Changeset
      ? walkTree(tree, matcher)
      : tree.manifest.paths().filter(withinNarrowing(tree.repo, matcher).matches);
  if (paths.length + nested.length === 0) throw new HgError("abort", "no files match the archive pattern");
  const members = membersAt(repo, tree, paths, { prefix: folder, decode, keepsStandIns });
  for (const member of nested) {
    auditSpelling(member.path);
    members.push({ ...member, path: folder + member.path });
  }
  if (!config.boolean("ui", "archivemeta") || !matcher.matches(METADATA_FILE)) return members;
  return [
    { path: folder + METADATA_FILE, isMetadata: true, flag: "", read: () => metadataOf(repo, tree) },
    ...members,
  ];
}

export async function packArchive(
  tree: Tree,
  members: Iterable<Member>,
  kind: PackedKind,
  sink: Sink,
  fileName?: string,
): Promise<void> {
  await PACKERS[kind]({
    members,
    sink,
    fileName,
    time: Math.floor(dateOf(tree).time),
    env: tree.repo.ui.env,
  });
}

/** Writes the members under a folder, which is made if it is missing. */
export function unpackInto(tree: Tree, members: Iterable<Member>, folder: string): void {
  const { time } = dateOf(tree);
  const auditor = new PathAuditor(folder);
  const all = [...members];
  for (const { path } of all) requireHoldable(path);
  for (const member of all) {
    const { path, flag } = member;
    auditor.audit(path);
    const destination = `${folder}/${path}`;
    const { chunks } = contentsOf(member);
    makeDirectories(dirname(destination));
    removeIfExists(destination);
    if (flag === "l") {
      makeLinkOrFile(collect(chunks), destination);
      continue;
    }
    withOpenFile(destination, "wx", (descriptor) => writeChunks(descriptor, chunks));
    setMode(destination, PERMISSIONS[flag]);
    setFileTime(destination, new Date(time * 1000));
  }
}
