import { HgError } from "@amalgam/base/errors";
import { userId, userName } from "@amalgam/base/platform/accounts";
import { expandVariables } from "@amalgam/base/platform/expand-path";
import { hostName } from "@amalgam/base/platform/machine";
import { pythonLiteral } from "@amalgam/base/python-literal";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";

function guessFromAccount(ui: Ui): string {
  const account = ui.env.LOGNAME || ui.env.USER || userName(userId() ?? 0);
  const user = `${account}@${hostName()}`;
  ui.warn(`no username found, using '${user}' instead\n`);
  return user;
}

export function findUsername(ui: Ui, config: Config): string {
  const configured = config.string("ui", "username");
  let user = ui.env.HGUSER ?? (configured && expandVariables(configured, ui.env)) ?? ui.env.EMAIL;
  if (user === undefined && config.boolean("ui", "askusername")) {
    user = ui.prompt("enter a commit username:", "") || undefined;
  }
  if (user === undefined && !ui.interactive) user = guessFromAccount(ui);
  if (!user) {
    throw new HgError("abort", "no username supplied", {
      hint: "use 'hg config --edit' to set your username",
    });
  }
  if (user.includes("\n")) throw new HgError("abort", `username ${pythonLiteral(user)} contains a newline\n`);
  return user;
}
