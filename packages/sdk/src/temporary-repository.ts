import type { Extension } from "@amalgam/api/interfaces/host";
import { toBytes, toText } from "@amalgam/base/bytes";
import { readFile, realPath, setMode, writeFile } from "@amalgam/base/platform/files";
import { makeDirectories, removeTree } from "@amalgam/base/platform/folders";
import { installationFolder } from "@amalgam/base/platform/installation";
import { basename, dirname, join, joinPathList, resolve } from "@amalgam/base/platform/paths";
import { shellQuote } from "@amalgam/base/platform/shell-words";
import { makeTemporaryFolder, temporaryRoot } from "@amalgam/base/platform/temporary";
import type { Environment } from "@amalgam/base/ui";
import { runCommandLine } from "@amalgam/dispatch/run/dispatch";
import type { Program } from "@amalgam/dispatch/session/program";
import { MemoryStreams } from "@amalgam/terminal/memory-streams";
import { program } from "./host.ts";
import type { RunOptions, RunResult, TestRepository, TestRepositoryOptions } from "./testing.ts";
import { checkTranscript } from "./transcript.ts";

const FIXED_SETTINGS = `[ui]
username = Test <test@example.com>
merge = :merge
promptecho = yes
[devel]
default-date = 0 0
`;

function extensionLine(nameOrPath: string): string {
  return nameOrPath.includes("/")
    ? `${basename(nameOrPath).split(".")[0]} = ${nameOrPath}\n`
    : `${nameOrPath} =\n`;
}

export class TemporaryRepository implements TestRepository {
  private readonly home = realPath(makeTemporaryFolder(temporaryRoot(), "amalgam-"));
  readonly root = join(this.home, "repo");
  readonly env: Environment;
  private readonly objects: readonly Extension[];
  private readonly program: Program;

  constructor({ extensions = [], hgrc = "" }: TestRepositoryOptions) {
    this.objects = extensions.filter((extension) => typeof extension !== "string");
    const added = this.objects.map((extension) => ({
      name: extension.name,
      description: extension.summary ?? "",
      load: async () => ({ default: extension }),
    }));
    this.program = { ...program, bundled: [...added, ...program.bundled] };
    const lines = extensions.filter((extension) => typeof extension === "string").map(extensionLine);
    makeDirectories(this.root);
    this.write("../.hgrc", `${FIXED_SETTINGS}[extensions]\n${lines.join("")}${hgrc}\n`);
    // Hooks and shell lines that call `hg` get this program, and not whichever the machine has.
    this.write(
      "../.bin/hg",
      `#!/bin/sh\nexec ${[process.execPath, join(installationFolder(), "bin/hg")].map(shellQuote).join(" ")} "$@"\n`,
    );
    setMode(join(this.home, ".bin/hg"), 0o755);
    this.env = {
      PATH: joinPathList([join(this.home, ".bin"), process.env.PATH ?? "/usr/bin:/bin"]),
      HOME: this.home,
      HG: join(this.home, ".bin/hg"),
      HGRCPATH: join(this.home, ".hgrc"),
      HGEDITOR: "true",
      HGENCODING: "utf-8",
      TZ: "UTC",
      COLUMNS: "80",
    };
  }

  async hg(...args: string[]): Promise<string> {
    const { exitCode, stdout, stderr } = await this.run(args);
    if (exitCode !== 0)
      throw new Error(`hg ${args.map(shellQuote).join(" ")} exited with ${exitCode}\n${stdout}${stderr}`);
    return stdout;
  }

  async run(args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
    const { exitCode, streams } = await this.runOnStreams(args, options);
    return { exitCode, stdout: streams.text("out"), stderr: streams.text("err") };
  }

  async runOnStreams(args: readonly string[], { input = "", cwd = "", env }: RunOptions) {
    const streams = new MemoryStreams(toBytes(input));
    const config = Object.fromEntries(this.objects.map(({ name }) => [`extensions.${name}`, ""]));
    const request = { args, streams, config, cwd: resolve(this.root, cwd), env: { ...this.env, ...env } };
    return { exitCode: await runCommandLine(this.program, request), streams };
  }

  write(path: string, contents: string | Uint8Array): void {
    makeDirectories(dirname(resolve(this.root, path)));
    writeFile(resolve(this.root, path), contents);
  }

  read(path: string): string {
    return toText(readFile(resolve(this.root, path)));
  }

  async commit(message: string, files: Readonly<Record<string, string | Uint8Array>> = {}): Promise<string> {
    for (const [path, contents] of Object.entries(files)) this.write(path, contents);
    await this.hg("commit", "--addremove", "--message", message);
    return this.hg("log", "--rev", ".", "--template", "{node}");
  }

  transcript(text: string): Promise<void> {
    return checkTranscript(this, text);
  }

  close(): void {
    removeTree(this.home);
  }
}
