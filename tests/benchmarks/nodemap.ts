import { createHash } from "node:crypto";
import { NodeTree } from "../../packages/store/src/revlog/node-tree.ts";
import { RevlogIndex, VERSION_1 } from "../../packages/store/src/revlog/revlog-index.ts";

const REVISIONS = 440_000;

function milliseconds(action: () => void): number {
  const started = performance.now();
  action();
  return performance.now() - started;
}

/** Times the radix tree inside this process: building and serialising it, and finding every id in the result. */
export function measureNodemap(): string {
  const index = new RevlogIndex("benchmark", VERSION_1, 0, Buffer.alloc(0));
  const ids = Array.from({ length: REVISIONS }, (_, rev) =>
    createHash("sha1").update(`${rev}`).digest("hex"),
  );
  const entry = { flags: 0, storedLength: 0, rawLength: 0, base: 0, linkRev: 0, parent1: -1, parent2: -1 };
  for (const id of ids) index.append({ ...entry, id });
  let stored = Buffer.alloc(0);
  const build = milliseconds(() => {
    stored = new NodeTree(index).serializeAdded();
  });
  const tree = new NodeTree(index, stored, REVISIONS);
  const lookups = milliseconds(() => {
    for (let step = 0, rev = 0; step < REVISIONS; step++, rev = (rev + 7919) % REVISIONS) {
      if (tree.find(ids[rev]) !== rev) throw new Error(`the nodemap lost revision ${rev}`);
    }
  });
  const nanoseconds = (lookups * 1e6) / REVISIONS;
  return `nodemap of ${REVISIONS} changesets: built in ${build.toFixed(0)} ms, ${nanoseconds.toFixed(0)} ns a lookup`;
}
