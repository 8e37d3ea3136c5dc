// Finds the items of `[hooks]` that cannot run, and so refuse everything or guard nothing.
import { commandOfEvent, eventProblem } from "@amalgam/api/hooks/events";
import { isAbsolute } from "@amalgam/base/platform/paths";
import { isCommand } from "@amalgam/base/platform/shell";
import { similarNames, suggestionOf } from "@amalgam/base/similar-names";
import type { Problem } from "@amalgam/config/check";
import { lineOf, messageOf } from "@amalgam/core/host/blame";
import { invocables } from "@amalgam/dispatch/calls/aliases";
import { findProvider } from "@amalgam/dispatch/help/suggestions";
import { type ConfiguredHook, exportedHook, hookFunctionName } from "@amalgam/dispatch/hooks/hook-function";
import { standInFor } from "@amalgam/dispatch/hooks/stand-ins";
import { eventOf, hooksIn } from "@amalgam/dispatch/opening/configured-hooks";
import type { Session } from "@amalgam/dispatch/session/session";

async function whyNeverCalled(
  { plugins, runtime, config }: Session,
  event: string,
): Promise<string | undefined> {
  const command = commandOfEvent(event);
  if (!command) return eventProblem(event);
  const commands = invocables(plugins);
  const known =
    commands.get(command)?.name ?? (await findProvider(runtime.program, config, command))?.command;
  if (known === command) return undefined;
  const suggestion = suggestionOf(
    known
      ? [known]
      : similarNames(
          command,
          commands.entries().map(({ name }) => name),
        ),
  );
  return `'${command}' is not the full name of a command${suggestion ? `; ${suggestion}` : ""}`;
}

/** Outside a repository, nothing can be said of a path that starts from a repository's root. */
async function whyItFails(
  { config, plugins, repo, runtime, ui }: Session,
  hook: ConfiguredHook,
): Promise<string | undefined> {
  const { command, trusted } = hook;
  const root = repo?.root ?? ui.cwd;
  if (!trusted) return "its file is not trusted";
  if (standInFor(plugins, command)) return undefined;
  if (command.startsWith("python:")) return "it is written in Python; make it a shell command or a js: hook";
  if (!command.startsWith("js:")) {
    const [program] = /^[\w./+-]+(?=\s|$)/.exec(command) ?? [];
    if (!program || (!repo && program.includes("/") && !isAbsolute(program))) return undefined;
    return isCommand(program, { env: ui.env, cwd: root }) ? undefined : `there is no program '${program}'`;
  }
  if (!repo && /^js:(\.|[^/~$][^:]*\.[cm]?[jt]s\b)/.test(command)) return undefined;
  try {
    const name = hookFunctionName(config, hook, root);
    return void exportedHook((await (await runtime.modules()).import(name.file)).exports, name);
  } catch (error) {
    const line = lineOf(error);
    return `${messageOf(error)}${line ? ` (at ${line})` : ""}`;
  }
}

export async function checkHooks(session: Session): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const hook of hooksIn(session.config)) {
    const reason = (await whyNeverCalled(session, eventOf(hook))) ?? (await whyItFails(session, hook));
    const source = session.config.untrusted.source("hooks", hook.name);
    const [, file = source, line = 0] = /^(.*):(\d+)$/s.exec(source) ?? [];
    if (reason)
      problems.push({ file, line: Number(line), message: `the hook ${hook.name} cannot run: ${reason}` });
  }
  return problems;
}
