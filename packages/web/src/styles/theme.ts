// Colours, type and the look of plain elements.

/** Two drops that have run together. */
export const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<rect width="32" height="32" rx="8" fill="#0f6f78"/>
<path fill="#fff" d="M20.5 6.5a5 5 0 0 1 1.2 9.85c-1.6.4-2.2 1.3-2.2 2.65a6.5 6.5 0 1 1-6.5-6.5c1.6 0 2.4-.5 2.6-2A5 5 0 0 1 20.5 6.5z"/>
</svg>`;

export const THEME_STYLES = `
:root {
  --page: #f6f7f8; --card: #fff; --strip: #f1f4f5; --rule: #dbe0e3; --faint: #ebeef0;
  --text: #1b2327; --quiet: #5a676e; --accent: #0b6a75; --target: #fff3c4;
  --added: #e6f8ea; --added-word: #b0ebbd; --added-text: #176f36;
  --removed: #fdedec; --removed-word: #fac2be; --removed-text: #b3261e;
  --lane0: #11808c; --lane1: #c2570c; --lane2: #7a4fd0; --lane3: #2f8132; --lane4: #c0327c; --lane5: #2566cf;
  --keyword: #a3267d; --string: #1c6b30; --comment: #626e75; --constant: #a24a00; --name: #1f55b8;
  --type: #0b6a75; --meta: #6c44c0;
  --mono: ui-monospace, "SF Mono", "Cascadia Mono", Menlo, Consolas, "Liberation Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #101517; --card: #171e21; --strip: #1d262a; --rule: #303c41; --faint: #232d31;
    --text: #dde5e8; --quiet: #97a6ad; --accent: #62c7d1; --target: #38310f;
    --added: #15301f; --added-word: #1f5a33; --added-text: #6fd48d;
    --removed: #381c1d; --removed-word: #6e2a2a; --removed-text: #ff9089;
    --lane0: #4dbcc8; --lane1: #f0a05a; --lane2: #b49af5; --lane3: #74c878; --lane4: #f085b8; --lane5: #7eaefa;
    --keyword: #f09ad2; --string: #9ad6a0; --comment: #93a2a9; --constant: #f3b276; --name: #8fb9ff;
    --type: #70d0d9; --meta: #c0a9f7;
  }
}
* { box-sizing: border-box; }
html { -webkit-text-size-adjust: 100%; text-size-adjust: 100%; }
body {
  margin: 0; min-height: 100vh; display: flex; flex-direction: column; background: var(--page); color: var(--text);
  font: 0.9375rem/1.5 system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif;
}
h1, h2, p, ol, ul, dl, dd, pre { margin: 0; }
h1 { font-size: 1.3rem; line-height: 1.35; font-weight: 600; }
h2 { font-size: 1.05rem; font-weight: 600; }
small { font-size: 0.875rem; font-weight: 400; color: var(--quiet); }
h1 small { margin-left: 0.3rem; white-space: nowrap; }
a { color: var(--accent); text-decoration: none; }
a:hover, p a, .message a, .prose a { text-decoration: underline; }
code, pre, .hash { font-family: var(--mono); font-size: 0.8125rem; }
table { width: 100%; border-collapse: collapse; }
ins, del { text-decoration: none; }
time { white-space: nowrap; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; border-radius: 4px; }
a:focus-visible { outline-offset: 1px; }
main:focus-visible { outline: none; }
.quiet { color: var(--quiet); }
.clipped { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
`;
