// Listings, annotations and diffs.

export const CODE_STYLES = `
.scrolls { overflow-x: auto; }
.code { font: 0.8125rem/1.55 var(--mono); tab-size: 4; font-variant-ligatures: none; }
.code td { padding: 0; vertical-align: top; }
.code tr { scroll-margin-top: 30vh; }
.code .line { width: 100%; padding: 0 1rem; white-space: pre; }
.code td.number { text-align: right; white-space: nowrap; user-select: none; }
.number a { display: block; padding: 0 0.5rem 0 1rem; color: var(--quiet); }
.code tr:target > td { background: var(--target); }
.code .keyword { color: var(--keyword); }
.code .string { color: var(--string); }
.code .comment { color: var(--comment); }
.code .constant { color: var(--constant); }
.code .name { color: var(--name); }
.code .type { color: var(--type); }
.code .meta { color: var(--meta); }
.picture { padding: 1.5rem; text-align: center; }
.picture img { background: repeating-conic-gradient(#fff 0 25%, #e4e7e9 0 50%) 0 0 / 16px 16px; }

.run + .run, tr:not(.run) + .run { border-top: 1px solid var(--faint); }
.blame { background: var(--page); color: var(--quiet); font: 0.75rem/1.5 system-ui, sans-serif; user-select: none; }
.blame div { display: flex; gap: 0.6rem; width: 26rem; padding: 0 0.4rem 0 1rem; white-space: nowrap; }
.blame .title { flex: 1; overflow: hidden; text-overflow: ellipsis; }
.blame .author { max-width: 6rem; }
.earlier { width: 1rem; flex: none; text-align: center; }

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
.diff .removed mark { background: var(--removed-word); }
.diff .gap { background: var(--page); }
.diff .hunk td { padding: 0.2rem 1rem; background: var(--page); color: var(--quiet); }
.diff .hunk td { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.split .number:nth-child(n + 2), .split .gap:last-child { border-left: 1px solid var(--rule); }
.unended { color: var(--quiet); font: italic 0.75rem system-ui, sans-serif; user-select: none; }

@media (max-width: 45rem) {
  .code { font-size: 0.75rem; tab-size: 2; }
  .code .line { padding-left: 0.4rem; }
  .number a { padding: 0 0.25rem 0 0.5rem; }
  .diff col.number { width: 2.1rem; }
  .diff .line { padding-left: 1rem; }
  .diff .line::before { left: 0.2rem; }
  .blame div { width: 8rem; padding-left: 0.5rem; gap: 0.2rem; }
  .blame .author, .blame time { display: none; }
}
`;
