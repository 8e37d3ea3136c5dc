import { asBuffer, EMPTY_BYTES, toBytes, toText } from "@amalgam/base/bytes";
import type { Encoding } from "@amalgam/base/encoding";
import { HgError } from "@amalgam/base/errors";
import { resolve } from "@amalgam/base/platform/paths";
import { DEFAULT_PAGER, lacksColor } from "@amalgam/base/platform/settings";
import { runShell } from "@amalgam/base/platform/shell";
import type {
  EditOptions,
  Environment,
  Keyboard,
  Progress,
  ShellOptions,
  TerminalWait,
  TypedTextOptions,
  Ui,
} from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { isPlain } from "@amalgam/config/plain";
import { parseBoolean, parseInteger } from "@amalgam/config/values";
import { choosePainter, type Painter } from "./color.ts";
import { editText } from "./editor.ts";
import { openKeyboard } from "./keyboard.ts";
import type { Output } from "./output.ts";
import { ProgressBar, UnseenProgress } from "./progress.ts";
import { findUsername } from "./username.ts";

interface Verbosity {
  readonly configVersion: number;
  readonly quiet: boolean;
  readonly verbose: boolean;
  readonly debugging: boolean;
  /** Where messages go, if they are kept apart from data. */
  readonly messageOutput: string;
}

function verbosityOf(config: Config): Verbosity {
  const messageOutput = config.string("ui", "message-output", "stdio");
  if (!["stdio", "stderr", "channel"].includes(messageOutput)) {
    throw new HgError("abort", `invalid ui.message-output destination: ${messageOutput}`);
  }
  const debugging = config.boolean("ui", "debug");
  const [quiet, verbose] = [config.boolean("ui", "quiet"), config.boolean("ui", "verbose")];
  return {
    configVersion: config.version,
    debugging,
    // Together, quiet and verbose cancel each other.
    quiet: quiet && !verbose && !debugging,
    verbose: debugging || (verbose && !quiet),
    messageOutput,
  };
}

/** The user at the other end of some streams, as one set of settings has it. */
export class StreamUi implements Ui {
  readonly env: Environment;
  readonly cwd: string;
  private verbosity: Verbosity;
  private chosenPainter: { readonly painter: Painter | undefined } | undefined;

  constructor(
    readonly output: Output,
    private readonly config: Config,
    readonly encoding: Encoding,
  ) {
    this.env = config.surroundings.env;
    this.cwd = config.surroundings.cwd;
    this.verbosity = verbosityOf(config);
  }

  get quiet(): boolean {
    return this.levels().quiet;
  }

  get verbose(): boolean {
    return this.levels().verbose;
  }

  get debugging(): boolean {
    return this.levels().debugging;
  }

  get interactive(): boolean {
    return (
      !this.output.paged && (this.config.optionalBoolean("ui", "interactive") ?? this.isTerminal("input"))
    );
  }

  get formatted(): boolean {
    return !this.plain() && (this.config.optionalBoolean("ui", "formatted") ?? this.isTerminal("output"));
  }

  get colored(): boolean {
    return this.painter !== undefined;
  }

  get painter(): Painter | undefined {
    if (!this.chosenPainter) {
      const warn = (message: string) => this.output.writeError(message);
      const situation = { formatted: this.formatted, paged: this.output.paged, warn };
      this.chosenPainter = {
        painter: this.plain("color") ? undefined : choosePainter(this.config, situation),
      };
    }
    return this.chosenPainter.painter;
  }

  get columns(): number {
    return parseInteger(this.env.COLUMNS ?? "") ?? this.output.streams.terminal?.columns() ?? 80;
  }

  write(text: string | Uint8Array, label?: string): void {
    this.output.write(label ? this.painted(text, label) : text);
  }

  status(text: string, label = ""): void {
    if (!this.quiet) this.message(text, `${label} ui.status`);
  }

  note(text: string, label = ""): void {
    if (this.verbose) this.message(text, `${label} ui.note`);
  }

  debug(text: string): void {
    if (this.debugging) this.message(text, " ui.debug");
  }

  warn(text: string | Uint8Array, label = ""): void {
    // A failure is its own kind of message, not a labelled warning.
    const labels = label === "ui.error" ? " ui.error" : `${label} ui.warning`;
    if (!this.sentToChannel(text, labels)) this.output.writeError(this.painted(text, labels));
  }

  label(text: string, label: string): string {
    return text && label && this.painter ? this.painter.paint(text, label) : text;
  }

  flush(): void {
    this.output.flush();
    this.output.streams.checkInterrupt?.();
  }

  capture(action: () => void, options?: { readonly errors?: boolean }): Buffer {
    return this.output.capture(action, options);
  }

  page(command: string): void {
    const { config, output } = this;
    if (output.paged || output.capturing || !this.formatted || this.env.TERM === "dumb") return;
    const choice =
      config.source("ui", "paginate") === "--pager" ? config.boolean("ui", "paginate") : undefined;
    const wanted =
      config.boolean("ui", "paginate") &&
      !config.list("pager", "ignore").includes(command) &&
      parseBoolean(config.string("pager", `attend-${command}`, "yes"));
    const pager = config.string("pager", "pager", DEFAULT_PAGER);
    if (!(choice ?? wanted) || pager === "" || pager === "cat") return;
    this.flush();
    output.paged =
      output.streams.startPager?.(pager, { LESS: "FRX", LV: "-c", ...this.env }, this.cwd) ?? false;
    if (config.has("color", "pagermode")) this.chosenPainter = undefined;
    else if (output.paged && lacksColor(pager)) this.chosenPainter = { painter: undefined };
  }

  progress(topic: string, options: { readonly unit?: string; readonly total?: number } = {}): Progress {
    const { config, output } = this;
    const task = { topic, ...options };
    const watched = (this.isTerminal("error") && !output.paged) || config.boolean("progress", "assume-tty");
    const hidden =
      this.quiet || this.debugging || this.plain("progress") || config.boolean("progress", "disable");
    if (watched && !hidden) return new ProgressBar(task, this, config, output);
    const listed = this.debugging && config.boolean("progress", "debug");
    return new UnseenProgress(task, output, listed ? (line) => this.debug(line) : undefined);
  }

  plain(feature?: string): boolean {
    return isPlain(this.env, feature);
  }

  username(): string {
    return findUsername(this, this.config);
  }

  prompt(question: string, defaultAnswer: string): string {
    this.message(question, "ui.prompt");
    this.message(" ", "");
    const asked = this.interactive;
    const answer =
      (asked && this.readAnswer(question, () => this.output.streams.readLine?.())) || defaultAnswer;
    if (!asked || this.config.boolean("ui", "promptecho")) this.message(`${answer}\n`, "ui.promptecho");
    return answer;
  }

  choose<Choice extends string>(
    question: string,
    choices: readonly Choice[],
    defaultChoice = choices[0],
  ): Choice {
    for (;;) {
      const answer = this.prompt(question, defaultChoice).toLowerCase();
      const choice = choices.find((candidate) => candidate.toLowerCase() === answer);
      if (choice !== undefined) return choice;
      this.message("unrecognized response\n", "");
    }
  }

  password(question: string): string {
    if (!this.interactive) return "";
    const { streams } = this.output;
    this.output.writeError(this.label(question, "ui.prompt"));
    return this.readAnswer(question, () =>
      this.isTerminal("input") ? streams.terminal?.readSecret() : streams.readLine?.(),
    );
  }

  openKeyboard(): Keyboard | undefined {
    if (!this.isTerminal("input") || !this.isTerminal("output") || this.output.capturing) return undefined;
    this.flush();
    this.output.eraseTransient?.();
    return openKeyboard(this.output.streams);
  }

  readInput(): Buffer {
    this.flush();
    return asBuffer(this.output.streams.read?.() ?? EMPTY_BYTES);
  }

  edit(text: string, options: EditOptions = {}): string {
    return editText(this, this.config, text, options, this.output.typedTexts);
  }

  keepTyped(text: string, options: TypedTextOptions = {}): void {
    this.output.typedTexts.save(text, options);
  }

  shell(command: string, options: ShellOptions = {}): number {
    const { output } = this;
    const [env, cwd] = [{ ...this.env, ...options.env }, resolve(this.cwd, options.cwd ?? "")];
    this.flush();
    output.eraseTransient?.();
    return this.waitFor({ kind: "program", text: command }, () => {
      if (output.streams.runShell) return output.streams.runShell(command, env, cwd);
      const result = runShell(command, env, cwd);
      if (result.output.length > 0) output.streams.out(result.output);
      return result.exitCode;
    });
  }

  holdInterrupts(): (() => void) | undefined {
    return this.output.streams.holdInterrupts?.();
  }

  checkInterrupt(): void {
    this.output.streams.checkInterrupt?.();
  }

  reportingWaits<Result>(listener: (wait: TerminalWait | undefined) => void, action: () => Result): Result {
    const { onWait } = this.output;
    this.output.onWait = listener;
    try {
      return action();
    } finally {
      this.output.onWait = onWait;
    }
  }

  private waitFor<Result>(wait: TerminalWait, action: () => Result): Result {
    this.output.onWait?.(wait);
    try {
      return action();
    } finally {
      this.output.onWait?.(undefined);
    }
  }

  withTerminal(command: string, env: Environment): string {
    return this.output.streams.relayCommand?.(command, env, this.cwd) ?? command;
  }

  private levels(): Verbosity {
    if (this.verbosity.configVersion !== this.config.version) this.verbosity = verbosityOf(this.config);
    return this.verbosity;
  }

  private isTerminal(stream: "input" | "output" | "error"): boolean {
    return Boolean(this.output.streams.terminal?.[stream]) && !this.config.boolean("ui", "nontty");
  }

  private painted(text: string | Uint8Array, label: string): string | Uint8Array {
    if (!this.painter) return text;
    return this.label(typeof text === "string" ? text : toText(text), label);
  }

  private message(text: string, labels: string): void {
    const shown = this.painted(text, labels);
    if (this.output.capturing) this.output.write(shown);
    else if (this.levels().messageOutput === "stderr") this.output.writeError(shown);
    else if (!this.sentToChannel(text, labels)) this.output.write(shown);
  }

  private sentToChannel(text: string | Uint8Array, labels: string): boolean {
    const { streams } = this.output;
    if (!streams.message || this.levels().messageOutput !== "channel") return false;
    this.flush();
    streams.message(toBytes(text), /\bui\.(\w+)$/.exec(labels)?.[1] ?? "status");
    return true;
  }

  private readAnswer(question: string, readLine: () => Uint8Array | undefined): string {
    this.flush();
    const line = toBytes(this.waitFor({ kind: "question", text: question }, readLine) ?? EMPTY_BYTES);
    if (line.length === 0) throw new HgError("abort", "response expected");
    return toText(line).replace(/\r?\n$/, "");
  }
}
