// Random histories and rewrites, run by both programs. AMALGAM_RUNS and AMALGAM_SEED make a longer search.
import fc from "fast-check";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, expectSameRewrite, MARKERS } from "./support.ts";

const FILES = ["a", "b", "c", "dir/d", "dir/e", "other/f"];
const file = fc.constantFrom(...FILES);
const ifPlain = (path, command) => `if [ -f ${path} -a ! -L ${path} ]; then ${command}; fi`;
const ifFree = (path, command) =>
  `if [ ! -e ${path} -a ! -L ${path} ]; then mkdir -p dir other; ${command}; fi`;

const lineEdit = fc
  .tuple(file, fc.integer({ min: 1, max: 12 }), fc.nat(2))
  .map(([path, line, value]) => ifPlain(path, `sed -i '${line}s/$/+${value}/' ${path}`));

const edit = fc.oneof(
  { arbitrary: lineEdit, weight: 6 },
  file.map((path) => ifFree(path, `seq 1 12 > ${path}`)),
  file.map((path) => `rm -f ${path}`),
  file.map((path) => ifPlain(path, `chmod +x ${path}`)),
  file.map((path) => ifFree(path, `ln -s target ${path}`)),
  fc
    .tuple(fc.constantFrom("rename", "copy"), file, file)
    .map(([verb, from, to]) => ifPlain(from, ifFree(to, `hg ${verb} -q ${from} ${to} || true`))),
);

const commit = fc.record({
  edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
  extra: fc.constantFrom("", "", "", "", "bookmark", "secret", "branch"),
});

const history = fc.record({
  upstream: fc.array(commit, { minLength: 1, maxLength: 2 }),
  stack: fc.array(commit, { minLength: 2, maxLength: 4 }),
  mergesUpstream: fc.constantFrom(false, false, false, true),
  markers: fc.constantFrom(false, false, true),
});

function commitScript({ edits, extra }, name) {
  return [
    ...edits,
    extra === "branch" ? `hg branch -q branch-${name}` : "",
    `hg commit -qA --config ui.allowemptycommit=true -m ${name} ${extra === "secret" ? "--secret" : ""}`,
    extra === "bookmark" ? `hg bookmark -i mark-${name}` : "",
  ].join("\n");
}

function historyScript({ upstream, stack }, merges) {
  const stackScripts = stack.map((change, index) => commitScript(change, `s${index}`));
  if (merges)
    stackScripts.splice(-1, 0, "hg merge -q -r 1 -t :other || hg resolve -qma; hg commit -qm merge");
  return [
    "hg init repo; cd repo; mkdir dir; for name in a b dir/d; do seq 1 12 > $name; done; hg commit -qAm base",
    ...upstream.map((change, index) => commitScript(change, `u${index}`)),
    "hg update -q 0",
    ...stackScripts,
    "hg bookmark work",
  ].join("\n");
}

/** Takes whatever a conflict left as its resolution, until the operation is through. */
const SETTLE = `for round in 1 2 3 4 5 6 7 8; do if [ -f .hg/rebasestate -o -f .hg/histedit-state ]; then \
hg resolve -l; hg status -C; hg resolve -qma; hg purge --no-confirm; \
if [ -f .hg/rebasestate ]; then hg rebase -c; else hg histedit -c; fi; fi; done`;

function expectSame(generated, merges, command) {
  // Ours makes the history, being quicker at it. Both programs then start from the same bytes.
  const maker = new Sandbox(EXTENSIONS);
  maker.run(historyScript(generated, merges));
  const setup = `rm -r .hg; cp -a '${maker.path}/repo/.' .`;
  expectSameRewrite(setup, `${command}\n${SETTLE}`, generated.markers ? MARKERS : "");
}

const settings = (seed) => ({
  seed: Number(process.env.AMALGAM_SEED ?? seed),
  numRuns: Number(process.env.AMALGAM_RUNS ?? 6),
  endOnFailure: true,
});

comparisonTest("random rebases match Mercurial's", { timeout: 3_600_000 }, () => {
  const flags = fc.subarray(["--keep", "--collapse", "--keepbranches", "--tool :other"], { maxLength: 2 });
  const property = fc.property(history, flags, fc.boolean(), (generated, chosen, fromSecond) => {
    const destination = generated.upstream.length;
    const source = destination + (fromSecond ? 2 : 1);
    expectSame(
      generated,
      generated.mergesUpstream,
      `hg rebase -s ${source} -d ${destination} ${chosen.join(" ")}`,
    );
  });
  fc.assert(property, settings(11));
});

comparisonTest("random histedits match Mercurial's", { timeout: 3_600_000 }, () => {
  const verb = fc.constantFrom("pick", "pick", "pick", "mess", "edit", "fold", "roll", "drop");
  const verbs = fc.array(verb, { minLength: 4, maxLength: 4 });
  const order = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
  const property = fc.property(history, verbs, order, (generated, chosen, shuffled) => {
    const first = generated.upstream.length + 1;
    const offsets = shuffled.filter((offset) => offset < generated.stack.length);
    const plan = offsets.map((offset, line) => `${line === 0 ? "pick" : chosen[line]} ${first + offset}\\n`);
    expectSame(generated, false, `printf '${plan.join("")}' | hg histedit ${first} --commands -`);
  });
  fc.assert(property, settings(12));
});
