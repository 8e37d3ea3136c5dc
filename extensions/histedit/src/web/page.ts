// The page holds nothing of the repository's: its script asks for that, and puts it in as text.
import { pageScript } from "#page-script";

const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --text: #1c2128; --faint: #5d6673; --line: #d5d9e0;
  --accent: #2457c5; --good: #17692f; --warning: #8a5300; --bad: #b3261e;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14171c; --card: #1d2128; --text: #e4e7ec; --faint: #9aa3b0; --line: #363d48;
    --accent: #86abff; --good: #6fd08c; --warning: #e8b457; --bad: #ff8f87;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; }
main, footer > div { max-width: 56rem; margin: auto; padding: 1rem; }
h1 { margin: 0; font-size: 1.4rem; }
main > p, .user, code { color: var(--faint); overflow-wrap: anywhere; }
main > p { margin: .25rem 0; }
kbd { border: 1px solid var(--line); border-radius: 4px; padding: 0 .3em; font: inherit; }
ol { list-style: none; margin: 1rem 0 6rem; padding: 0; }
li {
  display: grid; grid-template-columns: auto auto minmax(0, 1fr); gap: 0 .6rem; align-items: start;
  margin-bottom: .4rem; padding: .5rem; background: var(--card); border: 1px solid var(--line); border-radius: 8px;
}
li[data-verb=fold], li[data-verb=roll] { margin-left: 2rem; border-style: dashed; }
li[data-verb=drop] .summary { text-decoration: line-through; color: var(--faint); }
li:has(.conflict:not(:empty)) { border-color: var(--warning); }
li.dragged { box-shadow: 0 4px 16px #0005; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
.handle { padding: .15rem .4rem; color: var(--faint); cursor: grab; touch-action: none; user-select: none; }
summary { padding: .15rem 0; cursor: pointer; overflow-wrap: anywhere; }
summary code { margin-right: .4rem; }
.conflict { grid-column: 3; color: var(--warning); font-weight: 600; overflow-wrap: anywhere; }
select, button, textarea { padding: .2rem .5rem; border: 1px solid var(--line); border-radius: 6px; font: inherit; }
textarea { display: block; width: 100%; margin: .4rem 0; }
code, pre, textarea { font: 13px/1.45 ui-monospace, monospace; }
pre { margin: 0; max-height: 30rem; overflow: auto; }
pre div { min-height: 1.45em; }
.added, .good { color: var(--good); }
.removed, .bad { color: var(--bad); }
.warning { color: var(--warning); }
.hunk { color: var(--accent); }
.file { font-weight: 700; }
footer { position: fixed; inset: auto 0 0; background: var(--card); border-top: 1px solid var(--line); }
footer > div { display: flex; gap: .6rem; align-items: center; }
#status { flex: 1; }
button { padding: .4rem 1rem; cursor: pointer; }
#apply:enabled { background: var(--accent); border-color: var(--accent); color: var(--card); }
.ended button { display: none; }
.ended ol { opacity: .5; }
`;

const BODY = `
<main>
  <h1>Edit history</h1>
  <p id="root"></p>
  <p>Oldest first. Drag a row, or move it with <kbd>Shift</kbd> and the arrow keys. A verb's first letter
    chooses it, and <kbd>Enter</kbd> opens the message and the diff.</p>
  <ol aria-label="The plan"></ol>
</main>
<footer><div>
  <span id="status" role="status"></span>
  <button id="cancel">Cancel</button>
  <button id="apply" disabled>Apply</button>
</div></footer>
<template><li tabindex="0">
  <span class="handle" aria-hidden="true">&#x2261;</span>
  <select aria-label="Verb"></select>
  <details>
    <summary><code></code> <span class="summary"></span></summary>
    <div class="user"></div>
    <textarea rows="4" aria-label="Message"></textarea>
    <pre tabindex="0" aria-label="Diff"></pre>
  </details>
  <div class="conflict"></div>
</li></template>`;

export function pageHtml(nonce: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Edit history</title>
<style nonce="${nonce}">${STYLE}</style>
${BODY}
<script nonce="${nonce}">(${pageScript})();</script>
</html>`;
}
