import type { ConfigItem } from "amalgam-hg";

// biome-ignore format: a table
export const SETTINGS: readonly ConfigItem[] = [
  { section: "git", name: "authors", type: "string", help: "A file with lines of USER = NAME <ADDRESS>, which say whom commits name in place of a changeset's user." },
  { section: "git", name: "branch_bookmark_suffix", type: "string", help: "An ending that a bookmark loses as a Git branch, so that it can stand for a named branch." },
  { section: "git", name: "findcopiesharder", type: "boolean", default: false, help: "Lets git.similarity find copies of files that the commit did not change." },
  { section: "git", name: "intree", type: "boolean", default: false, help: "Keeps the local Git repository in .git, instead of .hg/git." },
  { section: "git", name: "mindate", type: "string", help: "A pull leaves out the branches and tags whose last commit is older than this date." },
  { section: "git", name: "public", type: "list", default: [], help: "The branches and tags whose history is public, such as main or default/main. By default, the remote's default branch and its tags." },
  { section: "git", name: "pull-prune-bookmarks", type: "boolean", default: true, help: "A pull deletes the bookmark of a deleted branch, unless you have moved it." },
  { section: "git", name: "pull-prune-remote-branches", type: "boolean", default: true, help: "A pull forgets names such as default/fix once the branch has been deleted." },
  { section: "git", name: "renamelimit", type: "integer", default: 400, help: "git.similarity compares at most the square of this many pairs of files in a commit. 0 is no limit." },
  { section: "git", name: "similarity", type: "integer", default: 0, help: "The percentage above which a new file counts as a copy or a rename. 0 looks for none. It changes hashes." },
  { section: "hggit", name: "invalidpaths", type: "string", default: "skip", help: "What to do with a path such as .hg/x or .git/x: skip, keep or abort." },
  { section: "hggit", name: "mapsavefrequency", type: "integer", default: 1000, help: "A conversion saves its work after this many commits. 0 saves only at the end." },
  { section: "hggit", name: "usephases", type: "boolean", default: true, help: "Makes public what git.public says. Otherwise all that comes from Git is draft." },
];
