import type { Topic } from "./topic.ts";

const phases = `
A changeset's phase says whether it is safe to rewrite.

public :: Others may have it, so it cannot be rewritten.
draft :: Yours to change. New changesets start here.
secret :: Like draft, and never pushed, pulled or cloned.

A changeset is never in an earlier phase of this list than its parent is. Exchanging a draft with a publishing
repository makes it public, and every repository is publishing unless phases.publish = no. 'hg phase' shows and
changes phases. Moving away from public takes --force.
`;

const evolution = `
By default a rewrite strips the old changesets, and saves them under .hg/strip-backup. With
experimental.evolution = all they are kept, and an obsolescence marker records what replaced them. Markers travel
with push and pull, so that others see the rewrite too.

# Instability

A rewrite can leave other changesets in one of the last three of these states.

obsolete :: Replaced or dropped. It is hidden once nothing visible depends on it, and --hidden shows it again.
orphan :: Has an obsolete ancestor. Rebase it onto the replacement.
content-divergent :: One of two rival replacements of the same changeset.
phase-divergent :: Replaces a changeset that has since become public.
`;

const glossary = `
ancestor :: A changeset that another builds on, directly or not. The other is its descendant.
bookmark :: A name for a changeset. The active one moves on with each commit.
branch :: A name that is recorded in changesets for good. It is default unless you choose another.
bundle :: Changesets in a file.
changeset :: One recorded state of all the files, with its parents, author, date and message.
hash :: The 40 hexadecimal digits that identify a changeset everywhere. Any unique prefix will do.
head :: A changeset without children. A branch's head has none on that branch.
manifest :: The list of a changeset's files and their versions.
merge :: A changeset with two parents.
null :: The empty changeset before the first.
phase :: Whether a changeset is public, draft or secret.
revision number :: A changeset's position in one repository. Another clone may number it differently.
revlog :: The file format that holds all versions of one thing, mostly as differences.
store :: The history, under .hg/store.
tag :: A lasting name for a changeset, kept in .hgtags.
tip :: The changeset that was added to this repository last.
working copy :: The files that you edit. Its parent, written as a dot, is the changeset that they started from.
`;

const subrepos = `
A working copy can hold other repositories, whose revisions each changeset records. List them in a tracked file
.hgsub, as "PATH = SOURCE" or "PATH = [git]SOURCE". A relative source starts from where this repository comes from.

'hg commit' writes their revisions to .hgsubstate, and with --subrepos first commits their changes. 'hg update'
clones or pulls what is missing, and 'hg push' pushes them first. Most commands on files take --subrepos.

Git subrepositories are off until subrepos.git:allowed is set. Subversion ones are not supported.
`;

const deprecated = `
These still work, and have better replacements:

hg locate :: hg files
hg parents :: hg log -r 'parents()'
hg tip :: hg log -r tip
hg rollback :: hg commit --amend, or hg strip
[defaults] :: [alias]
--style :: --template
`;

const internals = `
Amalgam reads and writes Mercurial's own formats and speaks its protocols, so both programs can work on one
repository. docs/architecture.md in the amalgam-hg package says how the program is built, and 'hg help debug' lists
the commands that look inside a repository.
`;

export const CONCEPT_TOPICS: readonly Topic[] = [
  { names: ["phases"], title: "Phases", text: phases },
  { names: ["evolution"], title: "Rewriting with obsolescence markers", text: evolution },
  { names: ["glossary"], title: "Terms", text: glossary },
  { names: ["subrepos", "subrepo"], title: "Subrepositories", text: subrepos },
  { names: ["deprecated"], title: "Older features", text: deprecated },
  { names: ["internals"], title: "How it works inside", text: internals },
];
