import { HgError } from "@amalgam/base/errors";
import { checkFiles } from "@amalgam/config/check";
import { previewExtension } from "@amalgam/dispatch/session/plugins";
import { createFormatter } from "@amalgam/query/formatter";
import { checkHooks } from "./check-hooks.ts";
import type { ConfigCall } from "./config.ts";

export async function checkSettings(call: ConfigCall): Promise<number> {
  if (call.args.length > 0) throw new HgError("input", "--check takes no arguments");
  const config = call.config.copy();
  // The settings of a bundled extension are no mistake, even while it is turned off.
  for (const { load } of call.session.runtime.program.bundled) {
    config.known.adopt(previewExtension((await load()).default, config).config.known);
  }
  const problems = [...checkFiles(config), ...(await checkHooks(call.session))];
  const formatter = createFormatter(call, "config", call.options.template);
  for (const { file, line, message } of problems) {
    formatter.item({ file, line, message }, { plain: `${file}${line ? `:${line}` : ""}: ${message}\n` });
  }
  formatter.end();
  if (problems.length === 0 && formatter.isPlain) call.ui.status("no problems found\n");
  return problems.length > 0 ? 1 : 0;
}
