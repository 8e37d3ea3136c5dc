import { withSettings } from "./settings.ts";
import type { Topic } from "./topic.ts";

const text = `
Settings live in hgrc files. 'hg config --source' shows each one with the line that sets it, and
'hg config --check' looks for mistakes. 'hg help config.SECTION' shows one section of this page.

# Files

These are read in order, and a later one wins:

  /etc/mercurial/hgrc, then /etc/mercurial/hgrc.d/*.rc
  the variables EDITOR, VISUAL and PAGER
  ~/.hgrc, then $XDG_CONFIG_HOME/hg/hgrc (or ~/.config/hg/hgrc)
  .hg/hgrc of the repository that this one shares, if any
  .hg/hgrc, then .hg/hgrc-not-shared
  --config-file FILE
  --config section.name=value

On Windows the system's files are in %PROGRAMDATA%/Mercurial, and yours are mercurial.ini and .hgrc in
%USERPROFILE%.

HGRCPATH, a list of files and folders with colons between them, replaces the system's files and yours. A
repository's files count only if you trust their owner.

# Syntax

  # A comment has a line of its own, and starts with # or ;
  [ui]
  username = Alice <alice@example.com>
  ignore = first line
    an indented line continues the value
  %unset editor
  %include ~/.hgrc.d/$HOST.rc

Quotes, # and ; inside a value are part of it. A relative %include starts from the file that has it, and one that
is missing is skipped. A file may have CRLF line ends or a byte-order mark, which may be that of UTF-16.

Booleans are yes, true, on, 1 or no, false, off, 0. Lists are split at commas and spaces, except inside double
quotes. Sizes may end in k, m or g.

# alias

  latest = log --limit 5
  between = log -r '$1::$2'
  count = !hg log -T . "$@" | wc -c

$1, $2 and so on are arguments, and the unused ones go at the end. An alias can use those above it. One that starts
with ! is a shell command, in which $0 is its name, $@ its arguments, "$@" the same quoted, and $$ a dollar sign.
NAME:doc and NAME:help give it a description and a usage line.

# annotate

ignorews, ignorewsamount, ignorewseol, ignoreblanklines :: Kinds of white space to overlook.

# auth

Each group of items has a name of your choosing, as in work.prefix. The longest prefix that matches a URL wins.

prefix :: The start of the URLs that the group is for, or * for all.
username, password :: What to log in with. You are asked for what is missing.
key, cert :: Files for a client certificate.
schemes :: The schemes that a prefix without one matches. https by default.

# cmdserver

resident :: Run commands in processes that stay, as hgc always does. 'hg --resident-server stop' ends them.
idletimeout :: The seconds after which they leave. 3600 by default.
watch-threshold :: They watch working copies with this many files, to speed up status. 2000 by default; -1 for none.

# color

An item gives a label its effects, as in status.modified = blue bold. See 'hg help color'.

# commands

commit.post-status :: Show the status after a commit.
grep.all-files :: Make grep search every file of a revision.
merge.require-rev, push.require-revs, rebase.requiredest, update.requiredest :: Refuse to guess the revision.
resolve.confirm :: Ask before resolve acts on every file.
resolve.explicit-re-merge :: Merge again only with --re-merge.
resolve.mark-check :: none, warn or abort when a file that is marked resolved still has conflict markers.
status.relative, status.terse, status.verbose :: Defaults for status.
update.check :: What update does about uncommitted changes: abort, none, linear or noconflict.

# command-templates

log :: The template for log and its relatives.
graphnode :: The character for a changeset in a graph.
mergemarker :: The description after a detailed conflict marker.
oneline-summary :: How rebase and others name a changeset. oneline-summary.COMMAND is for one command.
pre-merge-tool-output :: What to print before an external merge tool starts.

# committemplate

changeset is the template for the text that the editor starts with. A longer name applies to one kind of commit,
such as changeset.commit.amend or changeset.backout. Lines that start with HG: are removed afterwards.

# decode, encode

Each item is a file pattern and a shell command. encode filters files on their way into the repository and decode
on their way out. The command reads and writes a pipe or, after tempfile:, the files INFILE and OUTFILE.

# defaults

Words to put in front of a command's own, as in log = --limit 10. An alias is usually clearer.

# diff

git :: Use the format that records renames, modes and binary files.
nobinary, nodates, noprefix :: Leave out binary contents, dates, or the a/ and b/ prefixes.
showfunc :: Name the function that each change is in.
unified :: The number of lines of context.
word-diff :: Highlight the words that changed.
ignorews, ignorewsamount, ignorewseol, ignoreblanklines :: Kinds of white space to overlook.

# email

For the patchbomb and notify extensions.

from :: The sender.
to, cc, bcc, reply-to :: Addresses for 'hg email', with commas between them.
method :: smtp, the default, or a command that takes -f SENDER and the recipients, as sendmail does.
charsets :: The character sets to try for text that is not ASCII, before ui.fallbackencoding, your own and UTF-8.
Patches keep their bytes.

# extensions

See 'hg help extensions'. With NAME:required = yes, or *:required for all, an extension that cannot be loaded
stops the command instead of giving a warning.

# format

These apply when a repository is made.

revlog-compression :: zstd, zlib or none. The first of the list that is available is used.
use-dirstate-v2, use-persistent-nodemap :: Formats that speed up large working copies and long histories.
use-share-safe, sparse-revlog, usegeneraldelta, dotencode, usefncache, usestore :: On by default. Turn one off only
for a very old Mercurial.

# graph

BRANCH.width and BRANCH.color style a branch's lines in graphs that are drawn as pictures.

# hooks

An item is an event and a shell command, which runs in the repository's root. Several hooks for one event differ
after a dot, as in commit.mail, and run by priority.NAME, highest first. Details come in HG_ variables, along with
HG_HOOKTYPE and HG_HOOKNAME. HGPLAIN is set, unless NAME:run-with-plain says otherwise. A hook whose event starts
with pre stops the operation by failing.

js:PATH:FUNCTION calls a function that a JavaScript or TypeScript file exports, with { repo, ui, config, event,
name, args }. js:PACKAGE:FUNCTION takes it from an installed npm package. It may be async, and fails by throwing or by
returning true. A python: hook cannot run and counts as failed, unless an extension stands in for it, as notify
does. 'hg config --check' names the hooks that cannot run.

pre-COMMAND, post-COMMAND, fail-COMMAND :: Around any command. HG_ARGS, HG_PATS, HG_OPTS, and afterwards HG_RESULT.
precommit, pretxncommit, commit :: Before a commit, before it is permanent, and after. HG_NODE, HG_PARENT1, HG_PARENT2.
preupdate, update :: Around an update or a merge. HG_PARENT1, HG_PARENT2, and afterwards HG_ERROR.
prelock, prewlock :: Before the store or the working copy is locked for a change.
pretransmit-inline-clone-bundle :: Before a server sends a clone bundle itself. HG_CLONEBUNDLEPATH.
pretag, tag :: Around making a tag. HG_NODE, HG_TAG, HG_LOCAL.
prechangegroup, pretxnchangegroup, changegroup :: Around receiving changesets. HG_NODE, HG_NODE_LAST, HG_SOURCE, HG_URL.
incoming :: For each changeset received. HG_NODE, HG_SOURCE, HG_URL.
preoutgoing, outgoing :: Around sending changesets. HG_SOURCE, and afterwards HG_NODE.
prepushkey, pushkey, prelistkeys, listkeys :: Around exchanging bookmarks and phases. HG_NAMESPACE,
HG_KEY, HG_OLD, HG_NEW.
pretxnopen, pretxnclose, txnclose, txnabort :: Around each transaction. HG_TXNID, HG_TXNNAME.
pretxnclose-bookmark, txnclose-bookmark :: For each bookmark that moved. HG_BOOKMARK, HG_OLDNODE, HG_NODE.
pretxnclose-phase, txnclose-phase :: For each change of phase. HG_NODE, HG_OLDPHASE, HG_PHASE.

# hostsecurity

minimumprotocol, ciphers :: What a TLS connection must use. HOST:minimumprotocol and HOST:ciphers are for one host.
HOST:fingerprints :: The certificates to accept from a host, as sha256:HEX.
HOST:verifycertsfile :: The authorities to accept for a host.

# http_proxy

host :: The proxy, as name:port. The http_proxy variable is used otherwise.
no :: Hosts that are reached directly.
user, passwd :: What to log in to the proxy with.
always :: Use the proxy even for this machine.

# merge

checkunknown, checkignored :: abort, warn or ignore when an untracked file is in the way. The last two keep a backup.
on-failure :: continue, halt or prompt after a file fails to merge.

# merge-patterns, merge-tools

See 'hg help merge-tools'.

# pager

See 'hg help pager'.

# patch

eol :: strict, lf, crlf or auto: the line ends of patched files.
fuzz :: How many lines of context may fail to match.

# paths

Names for other repositories. default is used when you name none, and default-push for pushing.

NAME:pushurl :: Where to push instead.
NAME:pulled-delta-reuse-policy :: With no-reuse, a pull chooses the bases of deltas again. With try-base, it keeps them.
NAME:pushrev :: The revset to push when you give none.
NAME:multi-urls :: The value is a list of locations.
NAME:bookmarks.mode :: default, mirror or ignore: what a pull does with bookmarks.

# phases

publish :: Changesets that are exchanged with this repository become public. On by default.
new-commit :: The phase of new changesets: draft or secret.

# progress

delay, refresh :: Seconds before a bar appears, and between its updates.
format :: The fields: topic, bar, number, unit, estimate, speed, item.
width :: The greatest width.
clear-complete :: Remove the bar at the end.
disable, assume-tty :: Never draw a bar, or draw one even into a pipe.

# revsetalias, templatealias, templates

Your own names for revsets, for template expressions and for whole templates. An alias may have parameters:

  [revsetalias]
  mine(x) = x and user(alice)

# rewrite

backup-bundle :: Save what is stripped under .hg/strip-backup. On by default.
empty-successor :: skip or keep a changeset that a rewrite leaves empty.
update-timestamp :: Give an amended changeset the present date.

# server

uncompressed, preferuncompressed :: Allow stream clones, and suggest them.
bundle1 :: Allow the old bundle format.
validate :: Check that a push brings every file that it refers to.
view :: Which changesets are served.

# smtp

host, port :: The mail server. The port is 25 by default, or 465 with smtps.
tls :: starttls, smtps or none. The certificate is checked as [hostsecurity] and web.cacerts say.
username, password :: What to log in with. You are asked for a missing password.
local_hostname :: The name that this machine gives in its greeting.

# subpaths

Each item is a regular expression and its replacement, which rewrite the sources of subrepositories.

# subrepos

allowed :: Whether subrepositories may be used at all. On by default.
hg:allowed, git:allowed :: The same for one kind. Git ones are off by default.

# storage

revlog.zlib.level, revlog.zstd.level :: How hard to compress.
revlog.optimize-delta-parent-choice :: Try both parents of a merge as the base of a delta.
revlog.reuse-external-delta :: Store a received delta as it came.

# trusted

An hgrc can run commands, so one in a repository that someone else owns is ignored unless you list them here, in
your own file. * means everyone.

users, groups :: Whose files to trust.

# ui

username :: Who you are in commits. Variables are expanded.
editor :: The editor for messages. HGEDITOR comes first.
merge :: The merge tool.
mergemarkers :: basic or detailed conflict markers.
ignore :: A file of patterns to ignore everywhere. ignore.NAME adds more.
tweakdefaults :: Friendlier defaults: Git-style diffs, relative paths, a safer update, no rollback.
color, paginate :: Whether to use color and the pager.
quiet, verbose, debug :: How much to print.
interactive :: Whether to ask questions.
interface :: text or curses, for choosing changes and for histedit.
message-output :: stdio, stderr or channel: where messages go.
detailed-exit-code :: Give each kind of error its own exit code. See 'hg help scripting'.
relative-paths :: yes, no or legacy: whether paths are shown from the current folder.
origbackuppath :: A folder for .orig backups.
slash :: On Windows, show paths with / instead of a backslash.
portablefilenames :: warn, abort or ignore when a new name would not work on Windows.
ssh, remotecmd :: The ssh command, and the name of hg at the other end.
strict :: Accept no abbreviated commands.
timeout :: Seconds to wait for a lock.

# web

allow-push, deny_push :: Who may push to 'hg serve', or *. Nobody by default.
allow_read, deny_read :: Who may read.
push_ssl :: Accept pushes only over HTTPS. On by default.
address, port, prefix, certificate :: Where and how to listen.
accesslog, errorlog :: Files for the logs.
workers :: How many processes serve clones and pushes. With 0, one process does everything.
timeout :: The seconds for which a client may keep the server waiting. 120 by default.
cacerts :: The authorities that a client accepts.
`;

export const CONFIG_TOPIC: Topic = {
  names: ["config", "hgrc"],
  title: "Settings and hgrc files",
  text: ({ plugins }) => withSettings(text, plugins.config.known.described()),
};
