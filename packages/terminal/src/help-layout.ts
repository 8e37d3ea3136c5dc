// Help as plain text, fitted to a width.

/** Breaks running text into lines. The first starts with `first`, and the others are indented as far. */
export function wrap(text: string, width: number, first = ""): string {
  const lines = [first];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const line = lines[lines.length - 1];
    if (line.length === first.length) lines[lines.length - 1] += word;
    else if (line.length + 1 + word.length > width) lines.push(" ".repeat(first.length) + word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return `${lines.join("\n").trimEnd()}\n`;
}

function layOutParagraph(paragraph: string, width: number, indent: string): string {
  if (/^[-*] /.test(paragraph)) {
    const items = paragraph.split(/\n(?=[-*] )/);
    return items.map((item) => wrap(item.slice(2), width, `${indent}- `)).join("");
  }
  if (!/^[ \t]|\n[ \t]|\n[-*] /.test(paragraph)) return wrap(paragraph, width, indent);
  return `${paragraph.replace(/^(?=.)/gm, indent)}\n`;
}

/** Paragraphs, each refilled unless it has indented lines. */
export function paragraphs(text: string, width: number, indent = "    "): string {
  return text
    .replace(/^\n+|\s+$/g, "")
    .split(/\n{2,}/)
    .map((paragraph) => layOutParagraph(paragraph, width, indent))
    .join("\n");
}

/** Two columns. The first is at least `least` wide. */
export function columns(rows: readonly (readonly [string, string])[], width: number, least = 0): string {
  const left = Math.max(least, ...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => wrap(text, width, ` ${name.padEnd(left)} `)).join("");
}
