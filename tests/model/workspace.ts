// The folder of one trial. All that is done in it is also written down, as a shell script that does it again.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { RunResult } from "../../packages/sdk/src/testing.ts";
import { type Image, restoreImage, takeImage } from "../reliability/image.ts";
import type { Dice } from "./dice.ts";
import { type Call, FIXTURES, type Programs, type Version } from "./programs.ts";

export type Place = "repo" | "share";

export interface Settings {
  /** The value of `experimental.evolution`. */
  readonly evolution: "" | "createmarkers" | "all";
  readonly dirstateV2: boolean;
  /** A hook that makes rewrites go through the working copy. */
  readonly onDisk: boolean;
  readonly queue: boolean;
  readonly evolve: boolean;
  /** Whether there is a subrepository, and whether every commit goes into it. */
  readonly nested: "" | "plain" | "recursive";
}

export interface Manner {
  readonly by?: Version;
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: string;
  /** Sent just before one of the command's writes, each as likely as the others. */
  readonly signal?: { readonly name: "SIGKILL" | "SIGINT"; readonly dice: Dice };
}

export interface Result extends RunResult {
  /** What the editor did, each time that it was opened. */
  readonly deeds: readonly string[];
  readonly signalled: boolean;
}

const HGRC = `[ui]
username = test
merge = :merge
interactive = no
detailed-exit-code = yes
timeout = 2
[devel]
default-date = 0 0
[storage]
dirstate-v2.slow-path = allow
[extensions]
${"absorb amend histedit rebase share split strip transplant uncommit".replaceAll(" ", " =\n")} =
`;

const SCRIPT_START = `: "\${HG:?set HG to the program under test}"
T=$(mktemp -d) && cd "$T" && T=$(pwd -P) || exit 2; trap 'cd /; rm -rf "$T"' EXIT
export T HOME=$T TMPDIR=$T/tmp HGRCPATH=$T/hgrc:$T/ours.rc HGEDITOR="sh $T/editor.sh"; mkdir tmp
run() { echo "$ \${*#/*/bin/}"; : > "$T/deeds-done"; sh -c 'export HG_PID=$$; exec "$0" "$@"' "$@" || echo "[$?]"; }
hg() { run "$HG" "$@"; }
hg6() { HGRCPATH=$T/hgrc run "\${HG6:-/usr/bin/hg}" "$@"; }
hg7() { HGRCPATH=$T/hgrc run "\${HG7:?set HG7 to Mercurial 7}" "$@"; }
show() ( # in a copy, since looking can write
  rm -rf "$T/shown"; cp -a . "$T/shown" && cd "$T/shown" || exit
  hg6 log -G -T '{rev}:{node|short} {phase} {obsolete} {branch} [{bookmarks}] {activebookmark} {desc|json} {files}'; hg6 status -C
)`;

const FIXTURE_IS_USED = { "editor.sh": /./, "writes.cjs": /SIGNAL=/, "stranger.cjs": /stranger/ };

const quoted = (word: string) =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
const escaped = (text: string) => quoted(text.replaceAll("\n", "\\n"));

export class Workspace {
  readonly top = realpathSync(mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "model-")));
  place: Place = "repo";
  private readonly lines: string[] = [];
  private lastCommandAt = 0;

  constructor(
    readonly programs: Programs,
    { evolution, dirstateV2, onDisk, queue, nested, evolve }: Settings,
  ) {
    for (const name of Object.keys(FIXTURE_IS_USED)) {
      writeFileSync(join(this.top, name), readFileSync(join(FIXTURES, name)));
    }
    mkdirSync(join(this.top, "tmp"));
    mkdirSync(join(this.top, "repo"));
    this.lines.push("mkdir repo; cd repo || exit 2");
    const extras = [
      evolution && `[experimental]\nevolution = ${evolution}\n`,
      dirstateV2 && "[format]\nuse-dirstate-v2 = yes\n",
      onDisk && "[hooks]\nprecommit = true\n",
      queue && "[extensions]\nmq =\n[diff]\nnodates = yes\n",
      evolve && "[evolve]\nconventions = no\n",
      nested === "recursive" && "[ui]\ncommitsubrepos = yes\n",
    ];
    this.write("../hgrc", HGRC + extras.filter(Boolean).join(""));
    this.write(
      "../ours.rc",
      `[extensions]\nundo =\nstack =\n${evolve ? "evolve =\n" : ""}[cmdserver]\nwatch-threshold = 0\n`,
    );
  }

  pathOf(name: string, place = this.place): string {
    return join(this.top, place, name);
  }

  moveTo(place: Place): void {
    if (place !== this.place) this.lines.push(`cd "$T/${place}" || exit 2`);
    this.place = place;
  }

  write(name: string, text: string): void {
    if (!existsSync(dirname(this.pathOf(name)))) {
      mkdirSync(dirname(this.pathOf(name)), { recursive: true });
      this.lines.push(`mkdir -p ${dirname(name)}`);
    }
    writeFileSync(this.pathOf(name), text);
    this.lines.push(`printf ${escaped(text)} > ${name}`);
  }

  remove(name: string): void {
    rmSync(this.pathOf(name), { recursive: true, force: true });
    this.lines.push(`rm -rf ${name}`);
  }

  async run(args: readonly string[], { by, env = {}, input = "", signal }: Manner = {}): Promise<Result> {
    const { top, programs } = this;
    writeFileSync(join(top, "deeds-done"), "");
    const call = { args, input, cwd: this.pathOf(""), env: { ...this.environment(by), ...env } };
    const [result, signalEnv] = signal
      ? await this.runSignalled(call, signal)
      : by
        ? [await programs.mercurial[by].ask<RunResult>(call)]
        : [env.DEEDS?.includes("ctrl-c") ? programs.amalgamProcess(call) : await programs.amalgam(call)];
    const settings = Object.entries({ ...env, ...signalEnv }).map(([name, value]) =>
      value.includes(top) ? `${name}="${value.replace(top, "$T")}"` : `${name}=${quoted(value)}`,
    );
    const words = [...settings, by ?? "hg", ...args.map(quoted)].join(" ");
    this.lastCommandAt = this.lines.length;
    const ending = result.exitCode > 0 ? ` # exits with ${result.exitCode}` : "";
    this.lines.push(`${input ? `printf ${escaped(input)} | ` : ""}${words}${ending}`);
    const deeds = readFileSync(join(top, "deeds-done"), "utf8").split("\n").filter(Boolean);
    return { ...result, deeds, signalled: signalEnv !== undefined };
  }

  /** Does it all again, and shows the repository before and after the last command. */
  script(): string {
    const [earlier, last] = [this.lines.slice(0, this.lastCommandAt), this.lines.slice(this.lastCommandAt)];
    const body = [...earlier, "show", ...last, "show"].join("\n");
    const fixtures = Object.entries(FIXTURE_IS_USED)
      .filter(([, sign]) => sign.test(body))
      .map(([name]) => `cat > ${name} <<'END'\n${readFileSync(join(FIXTURES, name), "utf8")}END`);
    return `${[SCRIPT_START, ...fixtures].join("\n")}\n\n# The steps.\n${body}\n`;
  }

  close(): void {
    rmSync(this.top, { recursive: true, force: true });
  }

  private environment(by: Version | undefined): Record<string, string> {
    const { top } = this;
    return {
      T: top,
      HOME: top,
      TMPDIR: `${top}/tmp`,
      PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
      HGRCPATH: by ? `${top}/hgrc` : `${top}/hgrc:${top}/ours.rc`,
      HGEDITOR: `sh ${top}/editor.sh`,
      HGENCODING: "utf-8",
    };
  }

  /**
   * The command first runs to its end here, while one of its writes is drawn. For a kill, the files are then put
   * back as they were just before that write. For Ctrl-C, it runs again from the start in a real process.
   */
  private async runSignalled(
    call: Call,
    { name, dice }: NonNullable<Manner["signal"]>,
  ): Promise<[RunResult, Record<string, string>?]> {
    let image: Image | undefined = name === "SIGINT" ? takeImage(this.top) : undefined;
    let [at, lowest] = [0, 1];
    const result = await this.programs.amalgam(call, (count) => {
      const rank = dice.fraction(`write ${count}`);
      if (rank >= lowest) return;
      [at, lowest] = [count, rank];
      if (name === "SIGKILL") image = takeImage(this.top);
    });
    if (!image || at === 0) return [result];
    restoreImage(image, this.top);
    const env = { NODE_OPTIONS: `--require ${this.top}/writes.cjs`, SIGNAL: name, AT: String(at) };
    if (name === "SIGKILL") return [{ exitCode: -1, stdout: "", stderr: "" }, env];
    return [this.programs.amalgamProcess({ ...call, env: { ...call.env, ...env } }), env];
  }
}
