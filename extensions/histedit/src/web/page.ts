// The page holds nothing of the repository's: its script asks for that, and puts it in as text.
import { script, style } from "#page";

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" fill="#2457c5"><path d="M7 3h2v10H7z"/>\
<circle cx="8" cy="3.5" r="3"/><circle cx="8" cy="12.5" r="3"/></svg>`;

export function pageHtml(): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Edit history</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style nonce="NONCE">${style}</style>
<body>
<noscript>This page needs JavaScript. Without it, press Ctrl-C in the terminal and run hg histedit.</noscript>
<script nonce="NONCE">${script}</script>
</html>`;
}
