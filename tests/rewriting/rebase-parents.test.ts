// Where rebase puts changesets in random graphs. AMALGAM_RUNS and AMALGAM_SEED make a longer search.
import { cpSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";
import { bothVersionsTest } from "../support/compare.ts";
import { MERCURIAL_7 } from "../support/programs.ts";
import { WarmMercurial } from "../support/warm-mercurial.ts";

const HGRC = "[ui]\ndetailed-exit-code = yes\n[experimental]\nevolution = all\n";
const GRAPH = ["log", "--hidden", "-T", "{rev}:{node|short} {p1rev} {p2rev} {obsolete} {files}\n"];

/** Stands for one of several things, whatever their number. */
const choice = fc.noBias(fc.nat(9999));
const among = (items, chosen) => items[chosen % items.length];

const scenario = fc.record({
  nodes: fc.array(fc.tuple(choice, choice, choice), { minLength: 6, maxLength: 11, size: "max" }),
  events: fc.array(fc.tuple(fc.constantFrom("apply", "supersede", "replace", "prune"), choice, choice), {
    maxLength: 2,
  }),
  picks: fc.array(choice, { minLength: 1, maxLength: 5 }),
  destinations: fc.tuple(choice, choice),
  form: fc.noBias(fc.constantFrom("rev", "rev", "source", "source", "keep", "spread")),
});

/** Each changeset adds a file of its own, and two in five try to be merges. */
function dagText(nodes) {
  const steps = nodes.map(([first, second, kind], before) => {
    const [one, other] = [first, second].map((chosen) => 1 + (chosen % Math.min(before + 1, 6)));
    return kind % 5 < 2 && one !== other ? `*${one}/${other}` : `*${one}`;
  });
  return `. ${steps.join(" ")}`;
}

async function revs(repo, revset) {
  return (await repo.hg("log", "-r", revset, "-T", "{node} ")).split(" ").slice(0, -1);
}

/** Makes the graph, and gives the arguments of a rebase in it. */
async function prepare(repo, { nodes, events, picks, destinations, form }) {
  await repo.hg("debugbuilddag", "--new-file", dagText(nodes));
  const destination = among(await revs(repo, "all()"), destinations[0]);
  let target = destination;
  const movable = await revs(repo, `not ::${destination}`);
  if (movable.length === 0) return undefined;
  await repo.hg("update", target);
  for (const [kind, first, second] of events) {
    const subject = among(movable, first);
    if (kind === "apply" || kind === "supersede") {
      await repo.run(["graft", "--hidden", subject]);
      [target] = await revs(repo, ".");
    }
    const successors = {
      prune: [],
      supersede: [target],
      replace: [among(await revs(repo, "all()"), second)],
    };
    if (kind !== "apply") await repo.run(["debugobsolete", subject, ...successors[kind]]);
  }
  await repo.hg("update", "null");
  const visible = await revs(repo, "all()");
  const sources = picks.map((pick) => among(movable, pick)).filter((id) => visible.includes(id));
  if (sources.length === 0 || !visible.includes(target)) return undefined;
  const other = among(visible, destinations[1]);
  // With "spread", the first source and its descendants may have a destination of their own.
  const where =
    form === "spread"
      ? `first((${other} & descendants(ancestors(SRC & descendants(${sources[0]})))) + ${target})`
      : target;
  const flags = form === "keep" ? ["--keep"] : [];
  return [
    "rebase",
    form === "rev" || form === "keep" ? "-r" : "-s",
    sources.join("+"),
    "-d",
    where,
    ...flags,
  ];
}

bothVersionsTest("rebase chooses Mercurial's parents and bases", { timeout: 3_600_000 }, async () => {
  const mercurial = new WarmMercurial(MERCURIAL_7);
  const outputs = [];
  const property = fc.asyncProperty(scenario, async (generated) => {
    const repo = await createTestRepository({ extensions: ["rebase"], hgrc: HGRC });
    try {
      const args = await prepare(repo, generated);
      fc.pre(args !== undefined);
      const place = { cwd: join(repo.root, "../copy"), env: { HGRCPATH: join(repo.root, "../.hgrc") } };
      cpSync(repo.root, place.cwd, { recursive: true });
      const before = `${await repo.hg(...GRAPH)}hg ${args.join(" ")}`;
      const outcome = async ({ exitCode, stdout, stderr }, root) => {
        const graph = await repo.hg(...GRAPH, "-R", root);
        // When `tip` moves on, and how new instabilities are counted up, depends on the number of transactions.
        const messages = (stdout + stderr)
          .replaceAll(' tip "', ' "')
          .replace(/^\d+ new .* changesets\n/gm, "");
        return `${messages}[${exitCode}]\n${graph}`;
      };
      const expected = await outcome(await mercurial.run(args, place), place.cwd);
      fc.pre(!expected.includes("Traceback"));
      const actual = await outcome(await repo.run(args), repo.root);
      outputs.push(expected);
      expect(actual, before).toBe(expected);
    } finally {
      repo.close();
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.AMALGAM_SEED ?? 1),
    numRuns: Number(process.env.AMALGAM_RUNS ?? 40),
    endOnFailure: true,
  });
  for (const sign of ["unwanted changes", "without moving", "already in destination", "no successor", "[0]"])
    expect(outputs.join(""), "the cases must reach this outcome").toContain(sign);
});
