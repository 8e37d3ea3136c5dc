import { expect } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

export const EXTENSIONS = "[extensions]\nhistedit =\nrebase =\nstrip =\n";
export const MARKERS = "[experimental]\nevolution.createmarkers = true\nevolution.allowunstable = true\n";

/** Shell lines that define `change FILE TEXT`, which commits under the message TEXT, and `id MESSAGE`. */
export const SHELL_FUNCTIONS = `
change() { mkdir -p "$(dirname "$1")"; echo "$2" > "$1"; hg commit -qAm "$2"; }
id() { hg log -r "desc('re:^$1$')" -T '{node|short}'; }
graph() { hg log -G -T '{rev}:{node|short} {phase} {branch} {bookmarks} {desc|firstline}\\n' "$@"; }
`;

/** What Mercurial finds in the repository, and whether it finds it sound. */
const INSPECTION = `
hg log --hidden -T '{rev}:{node} {phase} {bookmarks} {activebookmark} {obsolete}\\n'
hg parents -T '{node}\\n'; hg branch; hg status -AC; hg resolve -l; hg verify -q; hg debugobsolete
find . -name .hg -prune -o ! -type d -printf '%p %y %m %l\\n' | LC_ALL=C sort
find . -name .hg -prune -o -type f -exec sha1sum {} + | LC_ALL=C sort
`;

/**
 * Has Mercurial make a repository, and runs the lines on one copy of it with each program. Expects the same
 * output, and that Mercurial then finds the same in both. Gives the output.
 */
export function expectSameRewrite(setup: string, lines: string, hgrc = "") {
  const [theirs, ours] = [new Sandbox(EXTENSIONS + hgrc), new Sandbox(EXTENSIONS + hgrc)];
  theirs.run(
    `${SHELL_FUNCTIONS}\nhg init repo; cd repo\n${setup}\ncp -a ../repo '${ours.path}'`,
    "mercurial",
  );
  const script = `${SHELL_FUNCTIONS}\ncd repo\n${lines}`;
  // Mercurial lets its internal name for a fold that another follows into one message.
  const expected = theirs.transcript(script, "mercurial7").replaceAll("(_multifold ", "(fold ");
  expect(ours.transcript(script, "amalgam")).toBe(expected);
  const inspect = (sandbox) => sandbox.run(`cd repo\n${INSPECTION}`, "mercurial");
  expect(inspect(ours)).toBe(inspect(theirs));
  return expected;
}
