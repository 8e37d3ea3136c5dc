import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { forkedMercurial } from "../support/forked-mercurial.ts";
import { MERCURIAL_7, type Program, Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";

/** `npm run platforms` runs everything, and `npm test` a short set. */
export const RUNS_ALL = process.env.AMALGAM_PLATFORMS === "all";

const HGRC = "[ui]\nslash = yes\n[extensions]\nrebase =\nhistedit =\nshelve =\nuncommit =\n";

/** Where a test runs. `prelude` is shell lines that lead there. */
export interface Platform {
  readonly prelude: string;
  readonly program?: Program;
}

/** In the lines, `mercurial` is Mercurial on Linux, and `$PLAIN` is a folder on an ordinary disk. */
export function transcriptOn({ prelude, program }: Platform, lines: string, hgrc = "") {
  const sandbox = new Sandbox(HGRC + hgrc);
  const forks = forkedMercurial(MERCURIAL_7, sandbox.env("mercurial7"));
  const setting = `PLAIN=$PWD; ${SHORTHANDS}
    mercurial() { HGENCODING=utf-8 '${forks}/hg' --config 'extensions.undo=!' "$@"; }
    respell() { mv "$1" between; mv between "$2"; }
    ${prelude}`;
  writeFileSync(join(sandbox.path, "../prelude"), `${setting}\necho "$PWD"\n`);
  const [, root, ...rest] = sandbox.transcript(`. ../prelude\n${lines}`, program).split("\n");
  return Buffer.from(rest.join("\n"), "latin1")
    .toString()
    .replaceAll(root, "$ROOT")
    .replaceAll(sandbox.path.replaceAll("/", "\\"), "$ROOT")
    .replaceAll(sandbox.path.replaceAll("/", "\\\\"), "$ROOT")
    .replaceAll("Z:$ROOT", "$ROOT")
    .replaceAll("\r\n", "\n");
}

/** Runs the `$` lines of a file under `transcripts`, and expects the rest of it. */
export async function expectTranscript(platform: Platform, name: string, hgrc = "") {
  const file = join(import.meta.dirname, "transcripts", `${name}.txt`);
  const lines = readFileSync(file, "utf8").match(/(?<=^\$ ).*/gm) ?? [];
  await expect(transcriptOn(platform, lines.join("\n"), hgrc)).toMatchFileSnapshot(file);
}
