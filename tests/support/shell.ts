/**
 * Shell functions for transcripts. `change FILE TEXT` commits a file under the message TEXT, `graph` draws the
 * history, and `answer 'y n' ARGS` runs `hg ARGS` with those replies to its prompts.
 */
export const SHORTHANDS = String.raw`
change() { mkdir -p "$(dirname "$1")"; echo "$2" > "$1"; hg commit -qAm "$2"; }
graph() { hg log -G -T '{rev}:{node|short} {phase} {branch} {bookmarks} {desc|firstline}\n' "$@"; }
answer() { replies=$1; shift; printf '%s\n' $replies | hg --config ui.interactive=yes "$@"; }
`;
