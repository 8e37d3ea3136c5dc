// The frame of a page, and the boxes, buttons and tables in it.

export const LAYOUT_STYLES = `
.bar, .tabs, main, footer { width: 100%; max-width: 76rem; margin: 0 auto; padding: 0 1.25rem; }
header { background: var(--card); border-bottom: 1px solid var(--rule); }
main { flex: 1; padding-top: 0.5rem; overflow-wrap: anywhere; }
footer { display: flex; flex-wrap: wrap; gap: 0.25rem 1.25rem; padding-block: 2rem 1.25rem; }
footer { color: var(--quiet); font-size: 0.8125rem; }
footer :first-child { flex: 1 1 auto; }
.skip { position: absolute; top: -4rem; left: 0.5rem; z-index: 3; padding: 0.5rem 1rem; background: var(--card); }
.skip:focus { top: 0.5rem; }

.bar { display: flex; flex-wrap: wrap; align-items: center; gap: 0.6rem 1.5rem; padding-block: 0.75rem; }
.trail { flex: 1 1 auto; display: flex; flex-wrap: wrap; align-items: center; gap: 0 0.45rem; }
.trail { min-width: 0; color: var(--quiet); font-size: 1.05rem; overflow-wrap: anywhere; }
.trail a { color: inherit; }
.trail a:last-child { color: var(--text); font-weight: 600; }
.logo { display: flex; margin-right: 0.2rem; }
form { display: flex; flex: 0 1 25rem; min-width: 0; }
input, button { height: 2.125rem; padding: 0 0.7rem; border: 1px solid var(--rule); color: inherit; font: inherit; }
input { flex: 1; min-width: 0; border-radius: 6px 0 0 6px; background: var(--page); appearance: none; }
input::placeholder { color: var(--quiet); text-overflow: ellipsis; }
main input { background: var(--card); }
button { border-left: 0; border-radius: 0 6px 6px 0; background: var(--strip); font-size: 0.875rem; cursor: pointer; }
.tabs { display: flex; gap: 1.5rem; overflow-x: auto; scrollbar-width: none; }
.tabs a { padding: 0.3rem 0 0.55rem; border-bottom: 2px solid transparent; color: var(--quiet); white-space: nowrap; }
.tabs a:hover { border-color: var(--rule); color: var(--text); text-decoration: none; }
.tabs a[aria-current] { border-color: var(--accent); color: var(--text); font-weight: 600; }
.tabs a:focus-visible, .choices a:focus-visible { outline-offset: -2px; }

.heading, .actions { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem; }
.heading { justify-content: space-between; column-gap: 1.5rem; margin: 1rem 0 0.85rem; }
.heading h1 { flex: 1 1 20rem; min-width: 0; }
.actions { max-width: 100%; }
.actions:empty { display: none; }
.path .slash { margin: 0 0.25rem; color: var(--quiet); font-weight: 400; }
.path a { font-weight: 400; }
.choices { display: inline-flex; max-width: 100%; overflow-x: auto; border: 1px solid var(--rule); border-radius: 6px; }
.choices a { padding: 0.3rem 0.75rem; background: var(--card); color: var(--text); font-size: 0.875rem; white-space: nowrap; }
.choices a + a { border-left: 1px solid var(--rule); }
.choices a:hover { background: var(--strip); text-decoration: none; }
.choices a[aria-current] { background: var(--faint); color: var(--accent); font-weight: 600; }
.pager { margin-top: 1rem; text-align: center; }

.card { margin-bottom: 1rem; overflow: clip; border: 1px solid var(--rule); border-radius: 8px; background: var(--card); }
.padded, .text, .prose { padding: 1rem 1.25rem; }
.strip { display: flex; align-items: baseline; gap: 0.5rem; padding: 0.55rem 1rem; background: var(--strip); }
.strip { border-bottom: 1px solid var(--rule); }
h2.strip { font-size: 0.9375rem; }
h2.strip a { color: inherit; }
summary { cursor: pointer; }
summary::-webkit-details-marker { display: none; }
summary::before { content: "▸" / ""; width: 0.8rem; flex: none; color: var(--quiet); }
[open] > summary::before { content: "▾" / ""; }
details:not([open]) > summary { border-bottom: 0; }
summary > :first-child { flex: 1; min-width: 0; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(16rem, 1fr)); gap: 0 1rem; }
.notice { padding: 1.25rem; color: var(--quiet); text-align: center; }
main > .notice { margin-bottom: 1rem; border: 1px dashed var(--rule); border-radius: 8px; }
.note { padding: 0.5rem 1rem; color: var(--quiet); font-size: 0.875rem; }
.lead { margin-bottom: 0.75rem; font-size: 1.05rem; }
.fields { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 0.25rem 1.25rem; align-items: baseline; }
.fields dt { color: var(--quiet); font-size: 0.875rem; }
.command { padding: 0.15rem 0.4rem; border-radius: 4px; background: var(--strip); user-select: all; }
.failure { margin: 3rem auto; max-width: 40rem; }
.failure h1 { margin-bottom: 0.5rem; }
.failure ul { margin-top: 1rem; padding-left: 1.25rem; }
.failure li { padding: 0.2rem 0; }
.problem { margin-bottom: 1rem; padding: 0.75rem 1rem; border-left: 3px solid var(--constant); background: var(--card); }
.problem pre { margin-top: 0.35rem; white-space: pre-wrap; }
.problem mark { background: var(--removed-word); color: inherit; }

.rows th, .rows td { padding: 0.5rem 1rem; text-align: left; font-weight: 400; vertical-align: baseline; }
.rows tr + tr, .rows thead + tbody { border-top: 1px solid var(--faint); }
.rows tbody tr:hover { background: var(--page); }
.rows th { min-width: 9rem; }
.rows td, .rows thead a, .rows .title { color: var(--quiet); font-size: 0.875rem; }
.rows td.clipped { width: 45%; max-width: 0; }
.rows .fills { width: 78%; }
.rows .end { width: 1%; min-width: 0; text-align: right; white-space: nowrap; }
.rows thead { background: var(--strip); }
.ways .choices { margin-left: 1rem; }
.ways .choices a { padding-block: 0.1rem; font-size: 0.8125rem; }
.index tbody th > a { font-weight: 600; }
[aria-sort="ascending"] a::after { content: " ↑" / ""; }
[aria-sort="descending"] a::after { content: " ↓" / ""; }
.tree th a { color: var(--text); }
.tree th::before { content: ""; display: inline-block; margin-right: 0.6rem; vertical-align: -0.1em; }
.tree .folder::before { width: 1rem; height: 0.85rem; border-radius: 2px; background: var(--lane0); }
.tree .folder::before { clip-path: polygon(0 0, 42% 0, 54% 18%, 100% 18%, 100% 100%, 0 100%); }
.tree .document::before { width: 0.75rem; height: 0.95rem; margin-inline: 0.125rem 0.725rem; }
.tree .document::before { border: 1.5px solid var(--quiet); border-radius: 2px 5px 2px 2px; }
.narrow { display: none; color: var(--quiet); font-size: 0.875rem; }

.text { white-space: pre-wrap; }
.prose { max-width: 54rem; line-height: 1.6; overflow-wrap: break-word; }
.prose :is(p, ul, ol, pre, table, blockquote) { margin: 0 0 0.85rem; }
.prose :is(h1, h2, h3, h4) { margin: 1.4rem 0 0.6rem; }
.prose [id] { scroll-margin-top: 0.75rem; }
.prose > :first-child { margin-top: 0; }
.prose code { padding: 0.1rem 0.3rem; border-radius: 4px; background: var(--strip); }
.prose pre { padding: 0.75rem 1rem; overflow-x: auto; border-radius: 6px; background: var(--strip); }
.prose pre code { padding: 0; }
.prose blockquote { padding-left: 1rem; border-left: 3px solid var(--rule); color: var(--quiet); }
.prose table { display: block; overflow-x: auto; }
.prose :is(th, td) { padding: 0.3rem 0.7rem; border: 1px solid var(--rule); text-align: left; }
img { max-width: 100%; }

@media (max-width: 45rem) {
  .bar, .tabs, main, footer { padding-inline: 0.75rem; }
  form, .heading:has(form) .actions { flex: 1 1 100%; }
  input, button { height: 2.5rem; }
  input { font-size: 1rem; }
  .tabs { gap: 0.3rem; justify-content: space-between; font-size: 0.8125rem; }
  .tabs a { padding-block: 0.55rem; }
  .tabs a[aria-current] { font-weight: 400; }
  h1 { font-size: 1.15rem; }
  .heading h1 { flex-basis: auto; }
  .choices a { padding: 0.5rem 0.45rem; font-size: 0.8125rem; }
  .padded, .text, .prose { padding: 0.75rem; }
  .strip, .rows th, .rows td { padding-inline: 0.75rem; }
  .fields { column-gap: 0.75rem; }
  .names tr { display: grid; grid-template-columns: minmax(0, 1fr) auto; }
  .rows.names .end { width: auto; }
  .rows.names .ways { grid-column: 1 / -1; padding-top: 0; text-align: left; }
  .ways .choices a { padding-block: 0.35rem; }
  .wide { display: none; }
  .narrow { display: block; }
}
`;
