// Where no disk can be mounted, Wine runs the transcripts about case: it ignores case too.
import { mkdtempSync } from "node:fs";
import { afterAll, describe, test } from "vitest";
import { hasMercurial7 } from "../support/programs.ts";
import { mountFoldingDisk } from "./folding-disk.ts";
import { testMainJob } from "./main-job.ts";
import { expectTranscript, RUNS_ALL } from "./support.ts";

const disk = await mountFoldingDisk();
afterAll(() => disk?.unmount());

const on = (mounted) => ({ prelude: `cd '${mkdtempSync(`${mounted.path}/test-`)}'` });

describe.skipIf(!disk || !hasMercurial7)("on a disk that ignores case", () => {
  testMainJob(() => on(disk));
  test("typed names are corrected", () => expectTranscript(on(disk), "case-names"));
  test("collisions are refused", () => expectTranscript(on(disk), "case-collisions"));
  test.runIf(RUNS_ALL)("a change of case goes through history", () =>
    expectTranscript(on(disk), "case-renames", "undo =\n"),
  );

  test("names that the disk decomposes keep their stored form", async ({ onTestFinished }) => {
    const decomposing = await mountFoldingDisk({ decomposes: true });
    onTestFinished(() => decomposing?.unmount());
    await expectTranscript(on(decomposing), "unicode-forms");
  });
});
