// Moves, merges and commits in a Git subrepository.
import { HgError, type NestedCheckout, type NestedCommit, type NestedEntry, platform } from "amalgam-hg";
import type { Git } from "./git.ts";

function fetch(git: Git, { source, revision }: NestedEntry): void {
  const { ui, root } = git.repo;
  const isHere = () => git.succeeds("cat-file", "-e", revision);
  if (revision === "") return;
  if (!git.exists) {
    // Git also takes `host:path`, which is not relative.
    const location = /^[^/]*:/.test(source) ? source : git.context.locate(source);
    if (location === undefined) throw new HgError("abort", "default path for subrepository not found");
    const plain = location.replace(/%2d/gi, "-");
    if (/^(ssh:\/\/)?([^/@]*@)?-/.test(plain))
      throw new HgError("abort", `potentially unsafe url: '${plain}'`);
    ui.status(`cloning subrepo ${git.name} from ${location}\n`);
    git.run(["clone", "--", location, git.root], { cwd: ui.cwd === git.root ? root : ui.cwd });
    disarm(git);
  }
  if (isHere()) return;
  ui.status(`pulling subrepo ${git.name} from ${git.text("config", "remote.origin.url")}\n`);
  git.run(["fetch"]);
  if (!isHere())
    throw new HgError("abort", `revision ${revision} does not exist in subrepository "${git.name}"`);
}

/** Git checks out `.hg/hgrc` like any file, and its hooks would run for the next command given there. */
function disarm(git: Git): void {
  for (const path of git
    .records("ls-files")
    .filter((file) => /(^|\/)\.hg\/hgrc(-not-shared)?$/i.test(file))) {
    const file = platform.paths.join(git.root, path);
    if (!platform.files.info(file)) continue;
    const [name, folder] = [platform.paths.basename(file), platform.paths.dirname(file)];
    git.repo.ui.warn(`warning: removing potentially hostile '${name}' in '${folder}'\n`);
    platform.files.remove(file);
  }
}

/** Prefers a local branch that is at the revision, then one that can follow a remote branch there. */
function switchTo(git: Git, revision: string, force: readonly string[]): void {
  const listed = (...args: string[]) => git.text("for-each-ref", ...args).split("\n");
  const checkOut = (...args: string[]) => git.change("checkout", ...force, ...args, "--");
  const refs = listed("--format=%(refname)", `--points-at=${revision}`, "refs/heads", "refs/remotes");
  const locals = refs.flatMap((ref) => /^refs\/heads\/([^-].*)/.exec(ref)?.[1] ?? []);
  if (locals.length > 0) {
    checkOut(locals.includes("master") ? "master" : locals[0]);
    return;
  }
  const remotes = refs.filter((ref) => /^refs\/remotes\/[^/]+\/[^-]/.test(ref) && !ref.endsWith("/HEAD"));
  const pairs = listed("--format=%(upstream) %(refname:lstrip=2)", "refs/heads").map((line) =>
    line.split(" "),
  );
  const [upstream, follower] = pairs.find(([remote]) => remotes.includes(remote)) ?? [];
  const fresh = remotes[0]?.split("/").slice(3).join("/");
  if (upstream && git.isAncestor(`refs/heads/${follower}`, upstream)) {
    if (git.branch !== `refs/heads/${follower}` || force.length > 0) checkOut(follower);
    git.change("merge", "--ff-only", upstream);
  } else if (!upstream && fresh && !git.succeeds("show-ref", "--verify", `refs/heads/${fresh}`)) {
    checkOut("-b", fresh, remotes[0]);
  } else {
    git.repo.ui.status(`checking out detached HEAD in subrepository "${git.name}"\n`);
    git.repo.ui.status("check out a git branch if you intend to make changes\n");
    checkOut("-q", revision);
  }
}

function moveTo(git: Git, revision: string, discard: boolean): void {
  if (revision === "") return;
  if (git.isBare) {
    git.change("config", "core.bare", "false");
    // Without force, this brings back the missing files and replaces none that the user has put there since.
    git.succeeds("checkout-index", "--all", "--quiet", "--index");
  }
  // Files that were only added become untracked, and so stay.
  if (discard) git.succeeds("reset", "-q", "HEAD");
  if (git.head !== revision) switchTo(git, revision, discard ? ["-f"] : []);
  else if (discard) git.change("reset", "-q", "--hard", "HEAD");
  disarm(git);
}

function commit(git: Git, { message, user, date }: NestedCommit): string {
  const zone = (offset: number) => {
    const minutes = Math.floor(Math.abs(offset) / 60);
    return (
      (offset > 0 ? "-" : "+") + String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0")
    );
  };
  const env = date ? { GIT_AUTHOR_DATE: `@${Math.floor(date.time)} ${zone(date.offset)}` } : {};
  const author = user ? [`--author=${user}`] : [];
  if (git.run(["commit", "-a", `--message=${message}`, ...author], { env }).exitCode !== 0)
    throw new HgError("abort", `git commit error 1 in ${git.name}`);
  return git.head;
}

function abandonMerge(git: Git): void {
  if (!git.exists || !git.succeeds("rev-parse", "--quiet", "--verify", "MERGE_HEAD")) return;
  const { files, paths } = platform;
  git.refreshIndex();
  const differingFrom = (side: string) => git.records("diff-index", "--name-only", side, "--");
  const unlikeTheirs = new Set(differingFrom("MERGE_HEAD"));
  for (const path of new Set(differingFrom("HEAD").filter((each) => unlikeTheirs.has(each)))) {
    const file = paths.join(git.root, path);
    if (files.info(file)?.kind !== "file") continue;
    let backup = `${file}.orig`;
    for (let number = 1; files.info(backup); number++) backup = `${file}.orig.${number}`;
    files.write(backup, files.read(file));
  }
  git.change("reset", "-q", "--hard", "HEAD");
  disarm(git);
}

function clear(git: Git): void {
  if (!git.exists) return;
  const { files, paths } = platform;
  for (const path of git.records("ls-files")) {
    let file = paths.join(git.root, path);
    if (files.info(file)?.kind !== "folder") files.remove(file);
    for (file = paths.dirname(file); file !== git.root; file = paths.dirname(file)) {
      if (!files.exists(file) || files.list(file).length > 0) break;
      files.remove(file);
    }
  }
  git.change("config", "core.bare", "true");
}

export function gitCheckout(git: Git): NestedCheckout {
  const recorded = git.entry.revision;
  function hasEdits(): boolean {
    if (!git.exists || git.isBare) return false;
    git.refreshIndex();
    return !git.succeeds("diff-index", "--quiet", "HEAD", "--");
  }
  const isChanged = () => (git.exists ? git.isBare || git.head !== recorded || hasEdits() : recorded !== "");
  return {
    hasEdits,
    isChanged,
    current: () => git.head,
    phaseOf: () => "public",
    commit: (request) => commit(git, request),
    fetch: (entry) => fetch(git, entry),
    moveTo(revision, edits) {
      if (edits === "leave" && hasEdits()) return git.head === revision;
      moveTo(git, revision, edits === "discard");
      return true;
    },
    clear: () => clear(git),
    abandonMerge: () => abandonMerge(git),
    merge(revision, confirm) {
      if (git.head === revision) return;
      const isChangedHere = isChanged();
      if (isChangedHere && !confirm(git.head === recorded || hasEdits(), recorded.slice(0, 7))) return;
      if (git.isAncestor("HEAD", revision)) moveTo(git, revision, false);
      else if (!git.isAncestor(revision, "HEAD")) git.run(["merge", "--no-commit", revision]);
      else if (isChangedHere) moveTo(git, revision, false);
      disarm(git);
    },
  };
}
