import { toText } from "@amalgam/base/bytes";
import { Encoding } from "@amalgam/base/encoding";
import { type HgError, isHgError } from "@amalgam/base/errors";
import { exitCodeOf } from "@amalgam/base/exit-codes";
import { dirname, fromSystem, isAbsolute } from "@amalgam/base/platform/paths";
import { similarNames, suggestionOf } from "@amalgam/base/similar-names";
import { explainSizeError } from "@amalgam/base/size-limits";
import { Interrupted, OutputClosed } from "@amalgam/base/stops";
import { isSystemError, reasonOf, type SystemError } from "@amalgam/base/system-errors";
import { VERSION } from "@amalgam/base/version";
import { Config } from "@amalgam/config/config";
import { parseBoolean } from "@amalgam/config/values";
import { lineOf, messageOf } from "@amalgam/core/host/blame";
import { AmbiguousCommand, UnknownCommand } from "@amalgam/core/host/command-table";
import type { Output } from "@amalgam/terminal/output";
import { StreamUi } from "@amalgam/terminal/stream-ui";
import { BrokenAlias, invocables } from "../calls/aliases.ts";
import { describeCommand } from "../help/command-help.ts";
import { enablingAdvice, findProvider } from "../help/suggestions.ts";
import { UsageError } from "../options/parse.ts";
import type { Plugins } from "../session/plugins.ts";
import type { Runtime } from "../session/runtime.ts";

/** As much as was set up when the error came. */
export interface Situation {
  readonly runtime: Runtime;
  readonly output: Output;
  readonly config: Config;
  readonly plugins?: Plugins;
}

const GENERAL_FAILURE = 255;

/** An error as Mercurial words it, with its hint. */
function formatError({ kind, message, location, hint }: HgError): string {
  const at = location === undefined ? "" : ` at ${location}`;
  const prefixes: Partial<Record<HgError["kind"], string>> = {
    parse: `hg: parse error${at}: `,
    config: `config error${at}: `,
    intervention: "",
  };
  return `${prefixes[kind] ?? "abort: "}${message}\n${hint ? `(${hint})\n` : ""}`;
}

function formatSystemError(error: SystemError): string {
  const path: unknown = error.path;
  const name = path instanceof Uint8Array ? toText(path) : path && fromSystem(String(path));
  return `abort: ${reasonOf(error)}${name ? `: '${name}'` : ""}\n`;
}

function stacksOf(error: unknown): string {
  if (!(error instanceof Error)) return `${String(error)}\n`;
  return `${error.stack}\n${error.cause === undefined ? "" : `caused by: ${stacksOf(error.cause)}`}`;
}

/** A `Ui` that works even if the failure was a bad value in one of its own settings. */
function reportingUi({ output, config }: Situation): StreamUi {
  try {
    const ui = new StreamUi(output, config, new Encoding());
    ui.label("abort", "ui.error");
    return ui;
  } catch {
    return new StreamUi(output, new Config(config.surroundings), new Encoding());
  }
}

async function explainUnknown(
  ui: StreamUi,
  { runtime, plugins, config }: Situation,
  typed: string,
): Promise<void> {
  const provider = await findProvider(runtime.program, config, typed);
  if (provider) {
    ui.write(enablingAdvice(provider));
    return;
  }
  const names = plugins ? invocables(plugins).names() : [];
  ui.warn(`(${suggestionOf(similarNames(typed, names)) ?? "use 'hg help' for a list of commands"})\n`);
}

/** Reports a command line that names no command or does not fit it. Gives false for any other error. */
async function reportCommandLine(error: unknown, ui: StreamUi, situation: Situation): Promise<boolean> {
  const { plugins } = situation;
  if (error instanceof AmbiguousCommand) {
    ui.warn(`hg: ${error.message}:\n    ${error.candidates.join(" ")}\n`);
  } else if (error instanceof UnknownCommand) {
    ui.warn(`hg: ${error.message}\n`);
    await explainUnknown(ui, situation, error.typed);
  } else if (error instanceof UsageError && error.command && plugins) {
    ui.warn(`hg ${error.command}: ${error.message}\n`);
    const invoked = invocables(plugins).find(error.command);
    ui.write(await describeCommand(invoked, plugins, ui, { brief: true }));
  } else if (error instanceof UsageError) {
    ui.warn(`hg: ${error.message}\n(use 'hg help -v' for a list of global options)\n`);
  } else return false;
  return true;
}

/** Reports what outside code threw where nobody could catch it, as from a timer. Gives false for any other error. */
function reportStray(error: unknown, ui: StreamUi, { plugins, runtime }: Situation): boolean {
  if (!runtime.hasOutsideCode) return false;
  const outside = plugins?.extensions.filter(({ origin, failure }) => !failure && isAbsolute(origin)) ?? [];
  const line = lineOf(error);
  // Node stands in for a rejection with something other than an Error, which we never make.
  if (!line && error instanceof Error && !("code" in error && error.code === "ERR_UNHANDLED_REJECTION"))
    return false;
  const itself = outside.filter(({ origin }) => line?.startsWith(`${origin}:`));
  const near = outside.filter(({ origin }) => line?.startsWith(dirname(origin)) ?? true);
  const [suspect, other] = itself.length > 0 ? itself : near;
  const who = suspect && !other ? `extension '${suspect.name}'` : "an extension or a js: hook";
  ui.warn(`abort: ${who} failed: ${messageOf(error)}\n${line ? `(at ${line})\n` : ""}`, "ui.error");
  return true;
}

async function report(error: unknown, situation: Situation): Promise<number> {
  const { runtime, config } = situation;
  const ui = reportingUi(situation);
  const isOn = (name: string) => parseBoolean(config.string("ui", name, "")) ?? false;
  const traced = isOn("traceback") || runtime.request.args.includes("--traceback");
  if (traced) ui.warn(`Traceback (most recent call first):\n${stacksOf(error)}`);
  const typed = situation.output.typedTexts.notes(runtime.request.cwd);
  if (typed) ui.warn(typed);
  if (await reportCommandLine(error, ui, situation)) return exitCodeOf("input", isOn("detailed-exit-code"));
  if (isHgError(error)) {
    ui.warn(formatError(error), "ui.error");
    const missing = error instanceof BrokenAlias ? error.unknownCommand : undefined;
    const provider = missing && (await findProvider(runtime.program, config, missing));
    if (provider)
      ui.warn(`('${provider.command}' is provided by '${provider.extension}' extension)\n`, "ui.error");
    return exitCodeOf(error.kind, isOn("detailed-exit-code"));
  }
  if (error instanceof Interrupted) ui.warn(`${error.message}\n`, "ui.error");
  else if (isSystemError(error)) ui.warn(formatSystemError(error), "ui.error");
  else if (!reportStray(error, ui, situation)) {
    const contact = config.string("ui", "supportcontact");
    ui.warn(
      `** unexpected error in Amalgam ${VERSION}; please report it${contact ? ` to ${contact}` : ""}\n`,
    );
    if (!traced) ui.warn(stacksOf(error));
  }
  return GENERAL_FAILURE;
}

/** Tells the user what went wrong, and gives the exit code. */
export async function reportError(error: unknown, situation: Situation): Promise<number> {
  if (error instanceof OutputClosed) return GENERAL_FAILURE;
  try {
    const exitCode = await report(explainSizeError(error), situation);
    situation.output.flush();
    return exitCode;
  } catch (further) {
    // Output that was still waiting could not be written. It is gone now, so the report can follow.
    if (further instanceof OutputClosed || isSystemError(further)) return report(error, situation);
    throw further;
  }
}
