// A running Mercurial tells that a file has changed by its size and the whole seconds of its times. So a file that
// changes twice in one second gets a time one second past its last, as Mercurial's own writers give it.
import { type Stats, setFileTime, statIfExists } from "@amalgam/base/platform/files";
import { unlessUnreadable } from "@amalgam/base/system-errors";

const secondOf = (milliseconds: number) => Math.floor(milliseconds / 1000);

function isAmbiguous(before: Stats, now: Stats): boolean {
  if (now.mtimeMs === before.mtimeMs && now.ino === before.ino) return false;
  return (
    secondOf(now.ctimeMs) === secondOf(before.ctimeMs) && secondOf(now.mtimeMs) <= secondOf(before.mtimeMs)
  );
}

/** Notes how the files stand, and gives a function that makes what has happened to them since then visible. */
export function watchTimes(paths: readonly string[]): () => void {
  const earlier = paths.map(statIfExists);
  return () => {
    for (const [index, path] of paths.entries()) {
      const before = earlier[index];
      const now = before && statIfExists(path);
      if (!now || !isAmbiguous(before, now)) continue;
      // Only its owner may set a file's time.
      unlessUnreadable(() => setFileTime(path, new Date(1000 * (secondOf(before.mtimeMs) + 1))));
    }
  };
}
