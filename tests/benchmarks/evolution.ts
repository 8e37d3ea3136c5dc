// Workloads on history that has been rewritten with obsolescence markers.
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeMarkers, type Marker } from "../../packages/repo/src/storage/markers.ts";
import type { Variant } from "./repositories.ts";
import type { Workload } from "./workloads.ts";

const EVOLVE = ["--config", "extensions.evolve=", "--config", "devel.default-date=0 0"];
const MARKERS = 100_000;

/** The oldest draft is amended, under a stack that is as high as before. */
const ORPHANED: Variant = {
  name: "orphans",
  make(hg, root) {
    writeFileSync(join(root, "top"), "top\n");
    hg("commit", "--addremove", "--message", "top");
    hg("update", "roots(draft())");
    writeFileSync(join(root, "amended"), "amended\n");
    hg("amend", "--addremove", ...EVOLVE);
  },
  config: EVOLVE,
};

/** Every changeset has a line of earlier versions which the repository never had, as in a clone of a team's work. */
const MARKED: Variant = {
  name: "markers",
  make(hg, root) {
    const latest = hg("log", "-r", "all()", "-T", "{node}\n").trim().split("\n");
    const metadata = [
      ["ef1", "8"],
      ["operation", "amend"],
      ["user", "Test <test@example.com>"],
    ] as const;
    const markers = Array.from({ length: MARKERS }, (_, index): Marker => {
      const predecessor = createHash("sha1").update(`${index}`).digest("hex");
      const successors = latest.splice(index % latest.length, 1, predecessor);
      return { predecessor, successors, flags: 0, metadata, date: { time: index, offset: 0 } };
    });
    writeFileSync(join(root, ".hg/store/obsstore"), encodeMarkers(markers.reverse(), 1));
  },
  config: EVOLVE,
};

export const EVOLUTION_WORKLOADS: readonly Workload[] = [
  {
    name: "evolve",
    repository: "history",
    variant: ORPHANED,
    args: ["evolve", "--all", ...EVOLVE],
    needsPythonExtension: true,
    changes: true,
    checks: [
      ["log", "-r", "draft() + .", "-T", "{node} {bookmarks}\n", "--config", "experimental.evolution=all"],
      ["status"],
    ],
    target: 5,
  },
  {
    name: "log-markers",
    repository: "history",
    variant: MARKED,
    args: ["log", "-G", ...EVOLVE],
    needsPythonExtension: true,
    plain: { name: "without markers", slowdown: 1.5 },
  },
];
