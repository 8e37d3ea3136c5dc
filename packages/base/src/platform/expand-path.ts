import type { Environment } from "../ui.ts";
import { homeFolder } from "./accounts.ts";
import { IS_WINDOWS } from "./paths.ts";
import { expandWindowsVariables } from "./windows/cmd-words.ts";
import { profileFolder } from "./windows/settings.ts";

/** Replaces `$NAME` and `${NAME}`, and on Windows `%NAME%`. A variable that is not set stays as it is written. */
export function expandVariables(text: string, env: Environment): string {
  if (IS_WINDOWS) return expandWindowsVariables(text, env);
  return text.replace(/\$(?:(\w+)|\{([^}]*)\})/g, (whole, bare?: string, braced?: string) => {
    const value = env[bare ?? braced ?? ""];
    return typeof value === "string" ? value : whole;
  });
}

/** Replaces variables, and a leading `~` or `~user`. */
export function expandPath(path: string, env: Environment): string {
  if (IS_WINDOWS) return expandVariables(path, env).replace(/^~(?=[\\/]|$)/, () => profileFolder(env) ?? "~");
  const expanded = expandVariables(path, env).replace(/^~([^/]*)/, (whole, user: string) => {
    const home = (user ? undefined : env.HOME) ?? homeFolder(user);
    return home === undefined ? whole : home.replace(/\/+$/, "");
  });
  return expanded === "" && path.startsWith("~") ? "/" : expanded;
}
