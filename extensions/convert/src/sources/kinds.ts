// Telling what kind of repository a source is.
import { HgError, platform, type Ui } from "amalgam-hg";

/** In the order in which they are tried, each with its name and what it has at its top. */
const KINDS = {
  cvs: ["a CVS checkout", "CVS"],
  git: ["a Git repository", ".git", "objects"],
  svn: ["a Subversion repository", ".svn", "db/fs-type"],
  hg: ["a local Mercurial repository", ".hg"],
  darcs: ["a darcs repository", "_darcs"],
  mtn: ["a monotone repository", "_MTN"],
  gnuarch: ["a GNU Arch repository", "{arch}"],
  bzr: ["a Bazaar repository", ".bzr"],
  p4: ["a P4 repository"],
};

type Kind = keyof typeof KINDS;

const ADDRESSES: Partial<Record<Kind, RegExp>> = {
  svn: /^svn(\+\w+)?:\/\//,
  mtn: /\.mtn$/,
  p4: /^\/\/.*\.\.\.$/,
};

function unsupported(kind: string): HgError {
  return new HgError("abort", `converting from ${kind} is not supported`, {
    hint: "the source types are git and hg",
  });
}

export function sourceKind(ui: Ui, name: string, path: string, asked: string | undefined): "git" | "hg" {
  if (asked && !Object.hasOwn(KINDS, asked))
    throw new HgError("abort", `${asked}: invalid source repository type`);
  const isOurs = (kind: string) => kind === "git" || kind === "hg";
  if (asked && !isOurs(asked)) throw unsupported(asked);
  const tried = (asked ? [asked] : Object.keys(KINDS)) as Kind[];
  const fits = (kind: Kind) =>
    ADDRESSES[kind]?.test(name) ||
    KINDS[kind].slice(1).some((mark) => platform.files.exists(platform.paths.join(path, mark)));
  // A working copy of Mercurial's may well have a folder named `objects`.
  const isBare = (kind: Kind) => kind === "git" && !platform.files.exists(platform.paths.join(path, ".git"));
  const fitting = tried.filter((kind) => fits(kind) && !(isBare(kind) && tried.includes("hg") && fits("hg")));
  const found = fitting.find(isOurs);
  if (found === "git" || found === "hg") return found;
  if (fitting.length > 0) throw unsupported(fitting[0]);
  for (const kind of tried)
    ui.status(
      `${kind === "git" ? path : name} ${kind === "hg" ? "is not" : "does not look like"} ${KINDS[kind][0]}\n`,
    );
  throw new HgError("abort", `${name}: missing or unsupported repository`);
}

/** What git takes as `--git-dir`. */
export function gitFolder(path: string): string {
  const inner = platform.paths.join(path, ".git");
  return platform.files.exists(inner) ? inner : path;
}
