// Lists of changesets, their graph and their labels.

export const HISTORY_STYLES = `
.log { padding: 0; list-style: none; }
.log > li { display: grid; grid-template-columns: auto minmax(0, 1fr); padding-left: 1rem; }
.log > li:has(.graph) { padding-left: 0.6rem; }
.log > li:hover { background: var(--page); }
.entry { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 1rem; }
.log .entry { grid-column: 2; min-height: 42px; padding: 9px 1rem 9px 0; }
.log > li + li > .entry { box-shadow: inset 0 1px var(--faint); }
.subject { flex: 1 1 22rem; min-width: 0; }
.title { color: var(--text); }
.facts { display: flex; align-items: baseline; gap: 0 1rem; min-width: 0; color: var(--quiet); font-size: 0.8125rem; }
.facts > * { white-space: nowrap; }
.author { max-width: 11rem; overflow: hidden; text-overflow: ellipsis; }
.log .facts time { min-width: 6.25rem; text-align: right; }
.details { flex: 1 1 100%; min-width: 0; font-size: 0.875rem; }
.details > * { margin: 0.35rem 0 0; }
.log:has(.details .message, .touched, .diff) .title { font-weight: 600; }
.message { white-space: pre-wrap; }
.details .message { color: var(--quiet); }
.padded > .message { margin-bottom: 0.85rem; padding-bottom: 0.85rem; border-bottom: 1px solid var(--faint); }
.touched { display: flex; flex-wrap: wrap; gap: 0 1rem; padding: 0; list-style: none; }
.touched { color: var(--quiet); font: 0.78rem/1.7 var(--mono); }

.graph { height: 0; min-height: 100%; max-width: 35vw; margin-right: 0.6rem; }
.graph path { fill: none; stroke: currentColor; stroke-width: 2; }
.graph circle { fill: currentColor; stroke: currentColor; stroke-width: 2; }
.graph .merge { fill: var(--card); }
.lane0 { color: var(--lane0); }
.lane1 { color: var(--lane1); }
.lane2 { color: var(--lane2); }
.lane3 { color: var(--lane3); }
.lane4 { color: var(--lane4); }
.lane5 { color: var(--lane5); }

.label { display: inline-block; max-width: 100%; padding: 0 0.45rem; border-radius: 0.65rem; vertical-align: 0.06em; }
.label { border: 1px solid color-mix(in srgb, currentColor 35%, transparent); color: var(--quiet); }
.label { font: 500 0.75rem/1.15rem system-ui, sans-serif; }
.label.branch { color: var(--type); }
.label.bookmark { color: var(--meta); }
.label.topic { color: var(--added-text); }
.label.instability { color: var(--removed-text); }
.label.tag { color: var(--constant); border-radius: 3px; }
.label.added { color: var(--added-text); }
.label.removed { color: var(--removed-text); }

.changed { padding: 0.4rem 0; list-style: none; }
.changed li { display: flex; align-items: baseline; justify-content: space-between; gap: 1rem; padding: 0.15rem 1rem; }
.changed li, .filename, .counts { font: 0.8125rem/1.6 var(--mono); }
.changed .quiet, .counts { white-space: nowrap; }
.counts ins { color: var(--added-text); }
.counts del { color: var(--removed-text); }

@media (max-width: 45rem) {
  .log > li { padding-left: 0.75rem; }
  .log > li:has(.graph) { padding-left: 0.3rem; }
  .log .entry { padding-right: 0.75rem; }
  .facts { column-gap: 0.6rem; }
  .log .facts time { min-width: 0; }
  .log .facts code { overflow: hidden; min-width: 0; flex-shrink: 100; }
  .strip .facts { flex-wrap: wrap; }
}
`;
