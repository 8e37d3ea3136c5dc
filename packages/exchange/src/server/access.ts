// Who may read and push over HTTP, by the settings of `[web]`.
import type { Config } from "@amalgam/config/config";
import type { Permission } from "./commands.ts";

/** An answer with an HTTP status other than success. */
export class HttpRefusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Visitor {
  readonly method: string | undefined;
  readonly isSecure: boolean;
  /** The name that a server in front of us has authenticated, if any. */
  readonly user?: string;
}

/** These settings can only be the repository owner's wish, so they count whoever runs the server. */
function userLists({ untrusted: config }: Config, user: string | undefined) {
  const lists = (name: string) => config.list("web", name).some((entry) => entry === "*" || entry === user);
  const denies = (name: string) => config.list("web", name).length > 0 && (user === undefined || lists(name));
  return { config, lists, denies };
}

export function mayRead(trusted: Config, user?: string): boolean {
  const { config, lists, denies } = userLists(trusted, user);
  return !denies("deny_read") && (config.list("web", "allow_read").length === 0 || lists("allow_read"));
}

export function checkAccess(
  trusted: Config,
  { method, isSecure, user }: Visitor,
  permission: Permission,
): void {
  const { config, lists, denies } = userLists(trusted, user);
  if (!mayRead(trusted, user)) throw new HttpRefusal(401, "read not authorized");
  if (permission === "pull") {
    if (config.boolean("web", "allow-pull")) return;
    throw new HttpRefusal(401, "pull not authorized");
  }
  if (method !== "POST") throw new HttpRefusal(405, "push requires POST request");
  if (config.boolean("web", "push_ssl") && !isSecure) throw new HttpRefusal(403, "ssl required");
  if (denies("deny_push") || !lists("allow-push")) throw new HttpRefusal(401, "push not authorized");
}
