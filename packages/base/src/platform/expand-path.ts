import type { Environment } from "../ui.ts";
import { homeFolder } from "./accounts.ts";

/** Replaces `$NAME` and `${NAME}`. A variable that is not set stays as it is written. */
export function expandVariables(text: string, env: Environment): string {
  return text.replace(/\$(?:(\w+)|\{([^}]*)\})/g, (whole, bare?: string, braced?: string) => {
    const value = env[bare ?? braced ?? ""];
    return typeof value === "string" ? value : whole;
  });
}

/** Replaces variables, and a leading `~` or `~user`. */
export function expandPath(path: string, env: Environment): string {
  const expanded = expandVariables(path, env).replace(/^~([^/]*)/, (whole, user: string) => {
    const home = (user ? undefined : env.HOME) ?? homeFolder(user);
    return home === undefined ? whole : home.replace(/\/+$/, "");
  });
  return expanded === "" && path.startsWith("~") ? "/" : expanded;
}
