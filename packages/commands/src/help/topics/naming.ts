import type { Topic } from "./topic.ts";

const patterns = `
A file argument is a plain path from the current folder, and a folder stands for everything in it. With a prefix it
is a pattern. In -I and -X a pattern without a prefix is a glob. Quote patterns, so that the shell leaves them alone.

glob:PATTERN :: From the current folder. * and ? stay within one name, ** crosses folders, {a,b} is either, and [a-z] is
one of a set.
rootglob:PATTERN :: The same, from the repository's root.
relglob:PATTERN :: The same, in any folder.
re:PATTERN :: A regular expression in Python's dialect, matched from the start of the path from the root.
path:PATH :: A plain path from the root.
filepath:PATH :: Exactly one file, from the root, and never a folder.
rootfilesin:FOLDER :: The files directly in one folder.
listfile:FILE, listfile0:FILE :: The patterns in a file, one a line or separated by NUL.
include:FILE, subinclude:FILE :: The patterns in an ignore file. Those of subinclude apply to its own folder.
set:EXPRESSION :: A fileset. See 'hg help filesets'.
`;

const hgignore = `
Untracked files that match .hgignore, at the root of the working copy, are left out of status and add. So is
everything in a folder that matches. A tracked file is never ignored. ui.ignore names further files of patterns.

Each line is a pattern, and # starts a comment unless it has a backslash before it. Patterns are regular expressions
until a syntax line says otherwise:

  syntax: glob
  *.o
  syntax: rootglob
  build
  syntax: regexp
  ^notes/.*\\.bak$

A glob or a regular expression matches in any folder, unless the expression starts with ^. One line can have its own
prefix, such as glob: or re:, or be include:FILE or subinclude:FILE.
`;

const urls = `
Another repository is named in one of these ways:

  path/to/repository, or a bundle file
  file:///path/to/repository
  https://[user[:password]@]host[:port]/path
  ssh://[user@]host[:port]/path
  static-http://host/path
  a name from [paths]

An ssh path starts from the home folder, or from the top with two slashes: ssh://host//srv/project. #NAME at the end
chooses a branch, bookmark, tag or changeset. In [paths], path://NAME refers to another entry.
`;

const dates = `
--date takes most usual spellings. Whatever is left out is taken from today, in your time zone:

  2024-03-09 14:05:00 +0100
  2024-03-09T14:05
  Sat Mar 9 14:05:00 2024 GMT
  Mar 9, 3/9/24, 2:05pm
  now, today, yesterday
  1709989500 -3600

The last is the stored form: seconds since 1970, and the zone as seconds west of UTC.

Where a command searches by date, a date covers all of the day, month or year that it names. Ranges are:

  <DATE          up to and including
  >DATE          from then on
  DATE to DATE   both included
  -DAYS          the last so many days
`;

const bundlespec = `
'hg bundle --type' takes COMPRESSION-VERSION, or either half, such as zstd-v2.

none, gzip, bzip2, zstd :: The compression. zstd is fastest for its size, and needs v2.
v2 :: The present format, which can carry phases and obsolescence markers.
v3 :: The same, with phases and the flags of file revisions.
streamv2 :: The whole store's files as they are, for seeding a clone.
v1 :: The format that every Mercurial can read.

Parameters follow after semicolons, as in gzip-v2;obsolescence=yes.
`;

export const NAMING_TOPICS: readonly Topic[] = [
  { names: ["patterns"], title: "Naming files", text: patterns },
  { names: ["hgignore", "ignore"], title: "Ignoring files", text: hgignore },
  { names: ["urls"], title: "Naming other repositories", text: urls },
  { names: ["dates"], title: "Writing dates", text: dates },
  { names: ["bundlespec"], title: "Kinds of bundle file", text: bundlespec },
];
