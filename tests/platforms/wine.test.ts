import { afterAll, beforeAll, describe, test } from "vitest";
import { hasMercurial7 } from "../support/programs.ts";
import { mountFoldingDisk } from "./folding-disk.ts";
import { testMainJob } from "./main-job.ts";
import { expectTranscript, RUNS_ALL } from "./support.ts";
import { Wine } from "./wine.ts";
import { hasWine } from "./wine-programs.ts";

const disk = await mountFoldingDisk();
await disk?.unmount();

describe.skipIf(!(hasWine && hasMercurial7) && !process.env.CI)("under Wine", () => {
  let wine: Wine;
  beforeAll(() => {
    wine = new Wine();
  });
  afterAll(() => wine.stop());

  testMainJob(() => wine);
  const transcripts = [
    "windows-basics",
    ...(RUNS_ALL || !disk ? ["case-names", "case-collisions"] : []),
    ...(RUNS_ALL
      ? [
          "case-renames",
          "windows-paths",
          "windows-files",
          "windows-flags",
          "windows-processes",
          "windows-settings",
        ]
      : []),
  ];
  for (const name of transcripts)
    test(name, () => expectTranscript(wine, name, /renames|flags/.test(name) ? "undo =\n" : ""));
});
