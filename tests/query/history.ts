import { expect } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

export const EVOLUTION = "[experimental]\nevolution = all\n";

/** Branches, a merge, copies, tags, bookmarks, phases, an orphan and a bisection, in 14 changesets. */
export const VARIED_HISTORY = `
hg init
mkdir -p d/e; printf '1\\n2\\n3\\n' > a; echo f > d/e/f
printf 'first line\\n\\nA well-known, long-winded line -- which goes on and on, far past any <margin> & "more".\\n- one\\n- two' > ../message
hg commit -qA -l ../message -u 'Alice B. Smith <alice@example.com>' -d '1000000 -3600'
hg copy a b; echo 4 >> a; hg commit -m 'copy é日本' -u 'Bøb <bob@example.com>' -d '2000000 7200'
hg branch -q stable; hg rename b d/c; hg commit -m move -u carol@example.com -d '3000000 0'
hg tag v1 v1b; hg bookmark one two
hg update -q 1; echo 5 >> a; echo g > g; hg remove d/e/f; hg commit -qAm 'Bug fix' -d '1500000 0'
hg merge -q stable; hg commit -m merge; hg phase -p 2; hg tag -r 4 v2
hg update -q null; echo z > z; hg commit -qAm root
hg commit -m close --close-branch
hg update -q 6; echo h > h; hg commit -qAm h0; echo i > i; hg commit -qAm i0
hg update -q 9; hg commit -q --amend -m h1 --config devel.user.obsmarker=other --config 'devel.default-date=100 0'
hg commit -q --amend -m h2
hg update -q 3; echo 6 >> a; hg commit -qsm secret
hg update -q 6; hg bookmark three; hg bisect -qU -g 1; hg bisect -qU -b 6
echo 7 >> a; hg copy g g2
`;

export function quoted(word: string) {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

export function repositoryWith(script: string, hgrc = EVOLUTION) {
  const sandbox = new Sandbox(hgrc);
  sandbox.run(script);
  return sandbox;
}

/** Runs commands that change nothing with both programs, in the one repository. */
export function expectSameAnswers(sandbox: Sandbox, commands: readonly string[]) {
  const lines = commands.join("\n");
  const expected = sandbox.transcript(lines, "mercurial7");
  expect(expected).not.toContain("Traceback");
  expect(sandbox.transcript(lines)).toBe(expected);
  return expected;
}

/** One command that evaluates many revsets, since each start of Mercurial is slow. */
export function evaluating(revsets: readonly string[]) {
  const lines = revsets.map((revset, index) => `${index}: {revset(r'${revset}')}\\n`);
  return `hg log -r 0 -T ${quoted(lines.join(""))}`;
}

/** A line of a transcript that runs the command once for each of the words, which are all to be refused. */
export function refusing(command: string, words: readonly string[]) {
  return words.map((word) => `${command} ${quoted(word)} # refused`).join("\n");
}
