import { toText } from "@amalgam/base/bytes";
import { runShell } from "@amalgam/base/platform/shell";
import { splitShellWords } from "@amalgam/base/platform/shell-words";
import type { TemporaryRepository } from "./temporary-repository.ts";

interface Step {
  /** The lines of the command, without their `$ ` and `> `. */
  readonly command: string[];
  readonly expected: string[];
}

/** A command that needs no shell: `hg` and its words, with nothing to expand, and perhaps a here-document. */
const PLAIN_HG =
  /^hg((?:[ \t]+(?:[\w@%+=:,./^-]|(?<=\S)[~#]|'[^']*'|"[^"$`]*")+)*)[ \t]*(?:<<[ \t]*'?(\w+)'?)?$/;

function parseSteps(text: string): Step[] {
  const indent = /^[ \t]*(?=\$ )/m.exec(text)?.[0] ?? "";
  const steps: Step[] = [];
  for (const raw of text.split(/\r?\n/)) {
    const line = raw.startsWith(indent) ? raw.slice(indent.length) : raw.trimStart();
    const step = steps.at(-1);
    if (line.startsWith("$ ")) steps.push({ command: [line.slice(2)], expected: [] });
    else if (step?.expected.length === 0 && /^>( |$)/.test(line)) step.command.push(line.slice(2));
    else if (step) step.expected.push(line);
    else if (line.trim() !== "") throw new Error(`a transcript must start with a '$ ' line, not: ${line}`);
  }
  if (steps.length === 0) throw new Error("the transcript has no commands");
  return steps;
}

/** White space at the ends of lines and of the output does not count, since editors remove it. */
function tidied(lines: readonly string[]): string[] {
  const text = lines
    .map((line) => line.trimEnd())
    .join("\n")
    .trimEnd();
  return text === "" ? [] : text.split("\n");
}

function lineMatches(expected: string | undefined, actual: string): boolean {
  const [, pattern, kind] = /^(.*) \((glob|re)\)$/.exec(expected ?? "") ?? [];
  if (!kind || expected === actual) return expected === actual;
  const escaped = pattern
    .replace(/[$()+.[-^{|}]/g, "\\$&")
    .replaceAll("*", ".*")
    .replaceAll("?", ".");
  return new RegExp(`^(?:${kind === "re" ? pattern : escaped})$`).test(actual);
}

/** Runs a transcript's commands one after another, keeping the folder that `cd` has led to. */
class Runner {
  private cwd: string;

  constructor(private readonly repository: TemporaryRepository) {
    this.cwd = repository.root;
  }

  async linesOf(command: readonly string[]): Promise<string[]> {
    const { output, exitCode } = await this.run(command);
    const lines = tidied(output.replaceAll(this.repository.root, "$ROOT").split("\n"));
    return exitCode === 0 ? lines : [...lines, `[${exitCode}]`];
  }

  private async run([first, ...more]: readonly string[]): Promise<{ output: string; exitCode: number }> {
    const [plain, words, terminator] = PLAIN_HG.exec(first) ?? [];
    if (plain && (terminator ? more.at(-1) === terminator : more.length === 0)) {
      const input = more
        .slice(0, -1)
        .map((line) => `${line}\n`)
        .join("");
      const { exitCode, streams } = await this.repository.runOnStreams(splitShellWords(words), {
        input,
        cwd: this.cwd,
      });
      return { output: streams.text(), exitCode };
    }
    // The last thing that the shell prints is where it has ended up.
    const script = `trap 'status=$?; printf "\\0%s" "$PWD"; exit $status' EXIT\n${[first, ...more].join("\n")}`;
    const result = runShell(script, { ...this.repository.env, ROOT: this.repository.root }, this.cwd);
    const [, output = toText(result.output), cwd = this.cwd] =
      /^(.*)\0([^\0]*)$/s.exec(toText(result.output)) ?? [];
    this.cwd = cwd;
    return { output, exitCode: result.exitCode };
  }
}

export async function checkTranscript(repository: TemporaryRepository, text: string): Promise<void> {
  const assert: typeof import("node:assert") = require("node:assert");
  const runner = new Runner(repository);
  for (const step of parseSteps(text)) {
    const expected = tidied(step.expected);
    const lines = await runner.linesOf(step.command);
    const actual = lines.map((line, index) => (lineMatches(expected[index], line) ? expected[index] : line));
    const heading = `$ ${step.command.join("\n> ")}`;
    assert.strictEqual([heading, ...actual].join("\n"), [heading, ...expected].join("\n"));
  }
}
