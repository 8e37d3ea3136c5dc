#!/bin/bash
# Runs the commands that handle a file's contents on large files, checks the results, and prints each one's peak
# memory. It needs GNU time, over ten minutes, 4 GB of memory and 6 GB of disk, so it is not part of `npm test`.
#
#   tests/files/large-files-full-size.sh [MEGABYTES [random|text|diff]...]
#
# With HG7 set, that Mercurial verifies what was written.
set -u
program=$(realpath "$(dirname "$0")/../../bin/hg")
megabytes=${1:-500}
size=$((megabytes * 1000000))
shift
folder=$(mktemp -d)
trap 'cd /; rm -rf "$folder"' EXIT
export HGRCPATH=$folder/hgrc HGUSER=test HGEDITOR=true
printf '[extensions]\nundo=\nrebase=\n[ui]\nlarge-file-limit=0\n' > "$HGRCPATH"
failures=0

fail() { echo "FAILED: $*" >&2; failures=$((failures + 1)); }
hg() { "$program" "$@"; }
# Runs hg with its output in $folder/out, and leaves its peak memory in $peak.
measure() {
  local label=$1
  shift
  /usr/bin/time -f %M -o "$folder/peak" "$program" "$@" > "$folder/out" || fail "$label"
  peak=$(($(tail -1 "$folder/peak") * 1024 / 1000000))
  printf '%-44s %5d MB\n' "$label" "$peak"
}
commit() {
  measure "commit, $1" commit -Aqm "$1"
  ((peak <= megabytes + 200)) || fail "commit, $1: more than $((megabytes + 200)) MB"
  sum=$(sha1sum < "${2:-file}")
}
expect() { [ "$1" = "$2" ] || fail "expected '$2' but got '$1'"; }
overwrite() { printf '%s' "$2" | dd of=file bs=1 seek="$1" conv=notrunc status=none; }
random() { head -c "$size" /dev/urandom; }
text() { seq -f "%.0f is a row of $1 in a large dump, as people do commit them" 1 99999999 | head -c "${2:-$size}"; }
begin() { echo "== $1"; cd "$folder" && rm -rf repo copy && hg init repo && cd repo || exit; }
verify() {
  measure verify verify -q
  [ -z "${HG7:-}" ] || HGRCPATH='' "$HG7" verify -q || fail "Mercurial's verify"
}

storing() {
  begin "$1"
  $1 one > file && commit "first version"
  local first=$sum
  overwrite $((size / 2)) changed && commit "a small change"
  local second=$sum
  $1 two > file && commit "all changed"
  hg mv file moved && commit "renamed" moved
  measure "update" update -q 1
  expect "$(sha1sum < file)" "$second"
  touch file && measure "status, same size" status
  measure "cat" cat -r 0 file
  expect "$(sha1sum < "$folder/out")" "$first"
  overwrite 10 changed && measure "revert" revert --no-backup file
  expect "$(sha1sum < file)" "$second"
  measure "archive" archive -t tar -
  measure "bundle" bundle -q -t none-v2 -r 1 --base null "$folder/bundle"
  hg init ../copy && measure "unbundle" -R ../copy unbundle -q "$folder/bundle"
  rm -rf ../copy "$folder/bundle"
  measure "clone --pull" clone -qU --pull . ../copy
  rm -rf ../copy
  hg update -q tip && echo more >> moved && measure "commit --amend" commit -q --amend
  verify
}

diffing() {
  begin "text past the longest string"
  text one $((size * 112 / 100)) > file && hg add file
  local lines=$(($(wc -l < file) + 1))
  measure "diff --stat" diff --stat
  expect "$(tail -1 "$folder/out")" " 1 files changed, $lines insertions(+), 0 deletions(-)"
  measure "diff" diff
  expect "$(grep -c '^+[0-9]' "$folder/out")" "$lines"
  measure "shelve" shelve -q
  measure "unshelve" unshelve -q
  hg commit -m first
  measure "export --git" export --git -o "$folder/out"
  expect "$(grep -c '^+[0-9]' "$folder/out")" "$lines"
  measure "log -G -p" log -G -p
  expect "$(grep -c '^   +[0-9]' "$folder/out")" "$lines"
  overwrite 0 X && hg commit -m top
  measure "log -p, a small change" log -p -r .
  expect "$(grep -c '^[-+][X1] is' "$folder/out")" 2
  measure "grep" grep -n '^1234 '
  expect "$(cut -d: -f2 "$folder/out")" 1234
  measure "annotate" annotate file
  expect "$(grep -c '^0: ' "$folder/out")" $((lines - 1))
  hg update -q 0 && overwrite $((size / 2)) X
  measure "diff -w, a small change" diff -w
  hg commit -qm middle
  measure "rebase, merging the file" rebase -q -d 1
  expect "$(grep -c X file)" 2
  verify
}

for part in ${*:-random text diff}; do
  if [ "$part" = diff ]; then diffing; else storing "$part"; fi
done
[ $failures = 0 ] && echo "all right"
