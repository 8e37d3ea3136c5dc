// The names of Mercurial 7.1's commands, each with its long flags, for telling what an abbreviation means there.
// A test holds them to the output of its `debugcommands`.

const CORE = `
abort dry-run
add include exclude subrepos dry-run
addremove similarity subrepos include exclude dry-run
admin::chainsaw-update purge-unknown purge-ignored rev source dest initial-clone-minimal
admin::verify check option
annotate rev follow no-follow text user file date number changeset line-number skip line-range
  ignore-all-space ignore-space-change ignore-blank-lines ignore-space-at-eol include exclude template
archive no-decode prefix rev type subrepos include exclude
backout merge commit no-commit parent rev edit tool include exclude message logfile date user
bisect reset good bad skip extend command noupdate
bookmarks force rev delete rename inactive list template
branch force clean rev
branches active closed rev template
bundle exact force rev branch base all type ssh remotecmd insecure
cat output rev decode include exclude template
clone noupdate updaterev rev branch pull uncompressed stream ssh remotecmd insecure
commit addremove close-branch amend secret draft edit force-close-branch interactive include exclude message
  logfile date user subrepos
config untrusted exp-all-known edit local source shared non-shared global template
continue dry-run
copy forget after at-rev force include exclude dry-run
debug-delta-find changelog manifest dir template source
debug-repair-issue6528 to-report from-report paranoid dry-run
debug-revlog-index changelog manifest dir template
debug-revlog-stats changelog manifest filelogs template
debug::fast-upgrade
debug::revlog-reencoded-delta-info changelog manifest dir start-rev stop-rev delete reuse-stored-delta
debug::stable-tail-sort template
debug::stable-tail-sort-leaps template specific
debug::unbundle
debugancestor
debugantivirusrunning
debugapplystreamclonebundle
debugbackupbundle recover patch git limit no-merges stat graph style template
debugbuilddag mergeable-file overwritten-file new-file from-existing
debugbundle all part-type spec
debugcapabilities
debugchangedfiles compute
debugcheckstate
debugcolor style
debugcommands
debugcomplete options
debugcreatestreamclonebundle
debugdag tags branches dots spaces
debugdata changelog manifest dir
debugdate extended
debugdeltachain rev all-info size-info dist-info sparse-info changelog manifest dir template
debugdirstateignorepatternshash
debugdirstate nodates dates datesort docket all
debugdiscovery old nonheads rev seed local-as-revs remote-as-revs ssh remotecmd insecure template
debugdownload output
debugextensions template
debugfileset rev all-files show-matcher show-stage
debugformat template
debugfsinfo
debuggetbundle head common type
debugignore
debugindexdot changelog manifest dir include template rev common
debugindexstats
debuginstall template
debugknown
debuglabelcomplete
debuglocks force-free-lock force-free-wlock set-lock set-wlock
debugmanifestfulltextcache clear add
debugmergestate style template
debugnamecomplete
debugnodemap changelog manifest dir dump-new dump-disk check metadata
debugobsolete flags record-parents rev exclusive index delete date user template
debugp1copies rev
debugp2copies rev
debugpathcomplete full normal added removed
debugpathcopies include exclude
debugpeer
debugpickmergetool rev changedelete include exclude tool
debugpushkey
debugpvec
debugrebuilddirstate rev minimal
debugrebuildfncache only-data
debugrename rev
debugrequires
debugrevlog changelog manifest dir dump
debugrevlogindex changelog manifest dir format
debugrevspec optimize show-revs show-set show-stage no-optimized verify-optimized
debugserve sshstdio logiofd logiofile
debugsetparents
debugshell command
debugsidedata changelog manifest dir
debugssl
debugstrip rev force no-backup nobackup keep bookmark soft
debugsub rev
debugsuccessorssets closest
debugtagscache
debugtemplate rev define
debuguigetpass prompt
debuguiprompt prompt
debugupdatecaches
debugupgraderepo optimize run backup changelog manifest filelogs
debugwalk include exclude
debugwhyunstable
debugwireargs three four five ssh remotecmd insecure
debugwireproto localssh peer noreadstderr nologhandshake ssh remotecmd insecure
diff rev from to change ignore-changes-from-ancestors text git binary nodates noprefix show-function reverse
  ignore-all-space ignore-space-change ignore-blank-lines ignore-space-at-eol unified stat root include
  exclude subrepos
export bookmark output switch-parent rev text git binary nodates template
files rev print0 include exclude template subrepos
forget interactive include exclude dry-run
graft rev base to continue stop abort edit log no-commit force currentdate currentuser date user tool
  dry-run
grep print0 all diff text follow ignore-case files-with-matches line-number rev all-files user date template
  include exclude
heads rev topo active closed style template
help extension command keyword system
identify rev num id branch tags bookmarks ssh remotecmd insecure template
import strip base secret edit force no-commit bypass partial exact prefix import-branch message logfile date
  user similarity
incoming force newest-first bundle rev bookmarks branch patch git limit no-merges stat graph style template
  ssh remotecmd insecure subrepos
init ssh remotecmd insecure
locate rev print0 fullpath include exclude
log follow follow-first date copies keyword rev line-range removed only-merges user only-branch branch
  bookmark prune patch git limit no-merges stat graph style template include exclude
manifest rev all template
merge force rev preview abort tool
outgoing force rev newest-first bookmarks branch patch git limit no-merges stat graph style template ssh
  remotecmd insecure subrepos
parents rev style template
paths template
phase public draft secret force rev
pull update force confirm rev bookmark branch remote-hidden ssh remotecmd insecure
purge abort-on-err all ignored dirs files print print0 confirm include exclude
push force rev bookmark all-bookmarks branch new-branch pushvars publish ssh remotecmd insecure
recover verify
remove after force subrepos include exclude dry-run
rename forget after at-rev force include exclude dry-run
resolve all list mark unmark no-status re-merge tool include exclude template
revert all date rev no-backup interactive include exclude dry-run
rollback dry-run force
root share-source template
serve accesslog daemon daemon-postexec errorlog port address prefix name web-conf webdir-conf pid-file stdio
  cmdserver templates style ipv6 certificate print-url subrepos
shelve addremove unknown cleanup date delete edit keep list message name patch interactive stat include
  exclude
status all modified added removed deleted clean unknown ignored no-status terse copies print0 rev change
  include exclude subrepos template
summary remote
tag force local rev remove edit message date user
tags template
tip patch git style template
unbundle update
unshelve abort continue interactive keep name tool date
update clean check merge date rev tool
verify full
version template`;

/** Those of the extensions that we bundle. */
const FROM_EXTENSIONS = `
absorb apply-changes print-changes interactive edit-lines dry-run style template include exclude
amend addremove edit interactive close-branch secret draft note include exclude message logfile date user
  currentdate currentuser
children rev style template
churn rev date oldtemplate template dateformat changesets sort diffstat aliases include exclude
close-head message logfile date user rev
convert authors source-type dest-type rev authormap filemap full splicemap branchmap branchsort datesort
  sourcesort closesort
debugcvsps branches prefix revisions update-cache new-cache fuzz root parents ancestors cvs-direct
debugsvnlog
extdiff program option rev from to change per-file confirm patch include exclude subrepos
fetch rev edit force-editor switch-parent message logfile date user ssh remotecmd insecure
fix all base rev source working-dir whole
histedit commands continue edit-plan keep abort outgoing force rev template
journal all commits patch git limit stat style template
kwdemo default rcfile
kwexpand include exclude
kwfiles all ignore unknown include exclude
kwshrink include exclude
rebase source base rev dest collapse message edit logfile keep keepbranches detach interactive tool stop
  continue abort auto-orphans dry-run template confirm
share noupdate bookmarks relative
show template
sigcheck
sign local force no-commit key message edit date user
sigs
split rev rebase date user
transplant source branch all prune merge parent edit log stop continue filter
unamend
uncommit keep allow-dirty-working-copy note include exclude message logfile date user currentdate
  currentuser
unshare`;

function flagsIn(table: string, command: string): string[] | undefined {
  const rows = table.split(/\n(?! )/).map((row) => row.split(/\s+/));
  return rows.find(([name]) => name === command)?.slice(1);
}

export function mercurialFlags(command: string): string[] | undefined {
  return flagsIn(CORE, command) ?? flagsIn(FROM_EXTENSIONS, command);
}

export function mercurialCommands(): string[] {
  return CORE.match(/^\S+/gm) ?? [];
}
