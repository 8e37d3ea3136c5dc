import { pythonLiteral } from "@amalgam/base/python-literal";
import type { ParsedCall } from "../calls/prepare-command.ts";
import type { CommandSession } from "../opening/command-session.ts";
import type { ConfiguredHooks } from "../opening/configured-hooks.ts";
import { flagName } from "../options/flag-name.ts";

/** The options under the names, and with the stand-ins for "not given", that hooks know from Mercurial. */
function optionsForHooks({
  options,
  values,
}: Pick<ParsedCall, "options" | "values">): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(options).map(([key, { type }]) => [
      flagName(key).replaceAll("-", "_"),
      values[key] ?? (type === "string" ? "" : undefined),
    ]),
  );
}

/** Runs a command between its `pre-` hooks and its `post-` or `fail-` hooks. */
export async function withCommandHooks(
  session: CommandSession,
  hooks: ConfiguredHooks,
  call: Pick<ParsedCall, "typedName" | "args" | "options" | "values">,
  run: () => Promise<number>,
): Promise<number> {
  const announce = async (stage: "pre" | "post" | "fail", result?: number) => {
    const name = `${stage}-${call.typedName}`;
    if (!hooks.events.has(name)) return;
    const data = { pats: call.args, opts: optionsForHooks(call) };
    await hooks.runAndWait({
      name,
      args: {
        args: session.request.args.join(" "),
        pats: pythonLiteral(data.pats),
        opts: pythonLiteral(data.opts),
        result,
      },
      // A copy, so that a hook cannot change what the command is given.
      data: structuredClone(data),
      canVeto: stage === "pre",
    });
  };
  await announce("pre");
  try {
    const result = await run();
    await announce("post", result);
    return result;
  } catch (error) {
    await announce("fail");
    throw error;
  }
}
