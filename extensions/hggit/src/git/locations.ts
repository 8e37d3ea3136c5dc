// Which locations are Git's, and how Git spells them.
import { type Config, platform } from "amalgam-hg";

export interface GitLocation {
  /** For `git`. */
  readonly address: string;
  /** For messages and `[paths]`: it works from any folder, and holds no password. */
  readonly shown: string;
  readonly isLocal?: boolean;
}

const SCP_STYLE = /^([^@/:\s]+@)?(\w[\w.-]+|\[[^\]/]+\]):(?!\/\/|:)(.+)$/s;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function isGitFolder(path: string): boolean {
  const has = (name: string) => platform.files.exists(platform.paths.join(path, name));
  return !has(".hg") && (has(".git") || (has("HEAD") && has("objects") && has("refs")));
}

function urlAddress(location: string): string | undefined {
  // What follows the colon is a path and no port, as in `git+ssh://git@example.org:team/project.git`.
  const scpStyle = /^git\+ssh:\/\/([^/:[]+:(?!\d*\/).+)$/s.exec(location);
  if (scpStyle) return scpStyle[1];
  if (/^git\+(ssh|https?|file):\/\//.test(location)) return location.slice("git+".length);
  // `host:/path` has been taken for a URL on its way here.
  const absolute = /^(?!file:)([\w.-]+):\/\/(\/.*\.git\/?)$/s.exec(location);
  if (absolute) return `${absolute[1]}:${decoded(absolute[2])}`;
  return /^git:\/\/|^(ssh|https?):\/\/[^/]+\/.*\.git\/?$/s.test(location) ? location : undefined;
}

/** Undefined if it is not Git's. */
export function locateGit(location: string, cwd: string): GitLocation | undefined {
  const address = urlAddress(location);
  if (address) return { address, shown: location.replace(/^([\w+]+:\/\/[^/:@]*):[^/]*@/, "$1@") };
  const file = /^file:(?:\/\/(?:localhost)?(?=\/))?(.*)$/s.exec(location);
  if (!file && /^[\w+.-]+:\/\/|^bundle:/.test(location)) return undefined;
  const path = platform.paths.resolve(cwd, file ? decoded(file[1]) : location);
  if (isGitFolder(path)) return { address: path, shown: path, isLocal: true };
  const [, user, host, rest] = SCP_STYLE.exec(location) ?? [];
  const isScpStyle = host && !file && (user || host.includes(".") || /\.git\/?$/.test(rest));
  return isScpStyle && !platform.files.exists(path) ? { address: location, shown: location } : undefined;
}

/** What a clone is called by default. */
export function folderNameOf({ shown }: GitLocation): string {
  const name = shown.replace(/[/\\]*(\.git)?[/\\]*$/, "").replace(/^.*[/\\:]/s, "");
  return shown.includes("://") ? decoded(name).replaceAll("/", "-") : name;
}

/** Its last two names, as `team/project`, which are the same by any way of reaching one repository. */
export function projectOf(location: string): string {
  return location
    .replace(/[/\\]*(\.git)?[/\\]*$/, "")
    .split(/[/\\:]/)
    .slice(-2)
    .join("/");
}

/** The address with the login of the `[auth]` group whose prefix fits best. */
export function withLogin(address: string, config: Config): string {
  const [, scheme, user, password, rest] =
    /^(https?):\/\/(?:([^/:@]*)(:[^/]*)?@)?(.*)$/s.exec(address) ?? ([] as undefined[]);
  if (!scheme || !rest || password) return address;
  const groups = config.items("auth").flatMap(([key, written]) => {
    if (!key.endsWith(".prefix")) return [];
    const setting = (name: string) => config.string("auth", key.replace(/prefix$/, name));
    const [, own, prefix] = /^(?:(?:git\+)?(\w+):\/\/)?(.*)$/s.exec(written) ?? [];
    const schemes = own ? [own] : (setting("schemes") ?? "https").split(/\s+/);
    const username = setting("username") ?? (user && decoded(user));
    const fits = schemes.includes(scheme) && (prefix === "*" || rest.startsWith(prefix));
    if (!fits || !username || (user && username !== decoded(user))) return [];
    return { length: prefix.length, login: [username, setting("password") ?? []].flat() };
  });
  const [best] = groups.sort((left, right) => right.length - left.length);
  return best ? `${scheme}://${best.login.map(encodeURIComponent).join(":")}@${rest}` : address;
}
