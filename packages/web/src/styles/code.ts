// Listings, annotations and diffs.

export const CODE_STYLES = `
.scrolls { overflow-x: auto; }
.code { font: 0.8125rem/1.55 var(--mono); tab-size: 4; font-variant-ligatures: none; }
.code td { padding: 0; vertical-align: top; }
.code :is(tr, td) { scroll-margin-top: 30vh; }
.code .line { width: 100%; padding: 0 1rem; white-space: pre; }
.code td.number { text-align: right; white-space: nowrap; user-select: none; }
.number a { display: block; padding: 0 0.5rem 0 1rem; color: var(--quiet); }
.code tr:target > td, .code tr:has(> :target) > td { background: var(--target); }
.code .keyword { color: var(--keyword); }
.code .string { color: var(--string); }
.code .comment { color: var(--comment); }
.code .constant { color: var(--constant); }
.code .name { color: var(--name); }
.code .type { color: var(--type); }
.code .meta { color: var(--meta); }
.picture { padding: 1.5rem; text-align: center; }
.picture img { background: repeating-conic-gradient(#fff 0 25%, #e4e7e9 0 50%) 0 0 / 16px 16px; }

.goto { justify-content: flex-end; padding: 0.35rem 1rem; border-bottom: 1px solid var(--faint); }
.goto input { flex: 0 1 8rem; }

.run { display: grid; grid-template-columns: 24rem minmax(0, 1fr); }
.run + .run { border-top: 1px solid var(--faint); }
.run .code { table-layout: fixed; }
.run .code td.number { width: 3.6rem; }
.run .code .number a { padding-left: 0; }
.run .code .line { width: auto; padding: 0 0.5rem 0 3ch; text-indent: -2ch; white-space: pre-wrap; }
.blame { background: var(--page); color: var(--quiet); font: 0.75rem/1.65 system-ui, sans-serif; user-select: none; }
.blame div { position: sticky; top: 0; display: flex; gap: 0.6rem; padding: 0 0.4rem 0 1rem; white-space: nowrap; }
.blame .title { flex: 1; overflow: hidden; text-overflow: ellipsis; }
.blame .author { max-width: 6rem; }
.earlier { width: 1.5rem; flex: none; text-align: center; }

.file > summary { position: sticky; top: 0; z-index: 1; }
.links { display: flex; justify-content: flex-end; gap: 1.25rem; padding: 0.35rem 1rem; font-size: 0.8125rem; }
.links { border-top: 1px solid var(--faint); }
.diff { table-layout: fixed; }
.diff col.number { width: 3.4rem; }
.diff .number a { padding-left: 0; }
.diff .line { position: relative; width: auto; padding: 0 0.5rem 0 1.5rem; white-space: pre-wrap; }
.diff .line::before { position: absolute; left: 0.4rem; }
.diff .added::before { content: "+"; color: var(--added-text); }
.diff .removed::before { content: "−"; color: var(--removed-text); }
.diff .added, .diff .right, .split .number:has(+ .added) { background: var(--added); }
.diff .removed, .diff .left, .split .number:has(+ .removed) { background: var(--removed); }
.diff mark { border-radius: 2px; background: var(--added-word); color: inherit; }
.diff mark span { color: inherit; }
.diff .removed mark { background: var(--removed-word); }
.diff .gap { background: var(--page); }
.diff .hunk td { padding: 0.2rem 1rem; background: var(--page); color: var(--quiet); }
.diff .hunk td { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.split .number:nth-child(n + 2), .split .gap:last-child { border-left: 1px solid var(--rule); }
.unended { color: var(--quiet); font: italic 0.75rem system-ui, sans-serif; user-select: none; }

@media (max-width: 71rem) {
  .run { display: block; }
  .blame { position: sticky; top: 0; line-height: 1.75rem; }
  .blame div { padding-left: 0.75rem; }
}
@media (max-width: 45rem) {
  .code { font-size: 0.75rem; tab-size: 2; }
  .code .line { padding-left: 0.4rem; }
  .number a { padding: 0 0.25rem 0 0.5rem; }
  .diff col.number { width: 2.1rem; }
  .diff .line { padding-left: 1rem; }
  .diff .line::before { left: 0.2rem; }
  .run .code td.number { width: 2.6rem; }
  .goto { padding-inline: 0.75rem; }
}
`;
