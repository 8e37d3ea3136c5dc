/** Shell functions: `put FILE…` adds a line to each, and `hashes` lists the changesets. */
export const FUNCTIONS = `
  put() { for f; do mkdir -p "$(dirname "$f")"; echo "$f $(cat "$f" 2>/dev/null | wc -l)" >> "$f"; done; }
  hashes() { hg log -T '{node} {desc} {files}\\n' "$@" | sort -k2; }
  files() { find . -name .hg -prune -o -type f -print | sort | xargs; }
`;

export const EXTENSIONS = `[extensions]
narrow =
sparse =
rebase =
histedit =
strip =
share =
[phases]
publish = False
`;

/** A history with two lines. The one that ends in `mine` changes files inside and outside of `in`. */
export function history(name: string, hasTrees: boolean) {
  return `
    hg init ${name} --config experimental.treemanifest=${hasTrees} && cd ${name}
    put in/a in/b in/sub/c in.txt out/d out/deep/e wide/f root .hgignore; hg ci -qAm base
    put in/a wide/f; hg ci -qm theirs; hg bookmark -i theirs; hg up -q 0
    put in/b out/d out/new; hg rm root; hg ci -qAm both
    put out/deep/e in.txt; hg cp out/d in/copy; hg ci -qm mine; hg bookmark -i mine; cd ..
  `;
}
