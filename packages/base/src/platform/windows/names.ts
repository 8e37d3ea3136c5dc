// What Windows makes of a stored name. All of these take characters, not bytes.

/** Mercurial does not warn of these, but they are devices too. */
const RARER_DEVICES =
  /(?:^|\/)(conin\$|conout\$|(?:com|lpt)[¹²³]|(?:con|prn|aux|nul|com[1-9]|lpt[1-9]) +) *(?:[./]|$)/i;
const SHORT_NAME = /^([^.~]{1,6})~\d+(\.[^.]{1,3})?$/;

/** Whether the path could name a file elsewhere: by `\`, a drive, a stream, or the dots and spaces that are dropped. */
export function leadsElsewhere(path: string): boolean {
  return /[\\:]|(^|\/)(\.hg|hg(8b6c)?~\d+|\.)?[. ]+(\/|$)/i.test(path);
}

export function rarerDeviceIn(path: string): string | undefined {
  return RARER_DEVICES.exec(path)?.[1];
}

/** NTFS compares capitals, a UTF-16 unit at a time: `ß` is not `SS`, and composed letters differ from the others. */
export function foldAsNtfs(path: string): string {
  return path.replace(/[a-z]+|[^\x00-\x7f]/g, (letters) => {
    const capitals = letters.toUpperCase();
    return capitals.length === letters.length && (letters < "\x80" || capitals >= "\x80")
      ? capitals
      : letters;
  });
}

/** Whether `short` could be the second name, such as `PROGRA~1`, that Windows gives to `long`. */
function mayAbbreviate(short: string, long: string): boolean {
  const [, start, extension = ""] = SHORT_NAME.exec(short.toUpperCase()) ?? [];
  if (start === undefined || /^[^. +,;=[\]]{1,8}(\.[^. +,;=[\]]{1,3})?$/.test(long)) return false;
  const tidy = long
    .toUpperCase()
    .replace(/^\.+| /g, "")
    .replace(/[+,;=[\]]/g, "_");
  const [, stem, ending = ""] = /^(.*?)(\.[^.]*)?$/s.exec(tidy) ?? [];
  // From the fifth namesake on, two letters are followed by a hash.
  const letters = /^(.{1,2})[\dA-F]{4}$/.exec(start)?.[1] ?? start;
  return stem.replaceAll(".", "").startsWith(letters) && ending.slice(0, 4) === extension;
}

/** Two of these files and folders, of which the first could be the short name of the second. */
export function shortNameClash(paths: readonly string[]): [string, string] | undefined {
  for (const short of paths.filter((path) => path.includes("~"))) {
    const start = short.lastIndexOf("/") + 1;
    const isSibling = (path: string) =>
      path.lastIndexOf("/") + 1 === start && path.startsWith(short.slice(0, start));
    const long = paths.find(
      (path) => isSibling(path) && mayAbbreviate(short.slice(start), path.slice(start)),
    );
    if (long !== undefined) return [short, long];
  }
  return undefined;
}
