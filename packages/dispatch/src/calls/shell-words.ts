/** Splits text into words by a POSIX shell's quoting rules, expanding nothing. Throws on an open quote. */
export function splitShellWords(text: string): string[] {
  const words: string[] = [];
  const piece = /([ \t\r\n]+)|'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)|([^ \t\r\n'"\\]+)/sy;
  let word: string | undefined;
  while (piece.lastIndex < text.length) {
    const at = piece.lastIndex;
    const match = piece.exec(text);
    if (!match) throw new Error(text[at] === "\\" ? "No escaped character" : "No closing quotation");
    const [, space, singleQuoted, doubleQuoted, escaped, plain] = match;
    if (space === undefined) {
      word = (word ?? "") + (singleQuoted ?? doubleQuoted?.replace(/\\(["\\])/g, "$1") ?? escaped ?? plain);
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}
