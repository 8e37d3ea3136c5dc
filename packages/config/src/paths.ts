// The `[paths]` section, and which location a command uses.

import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { statIfExists } from "@amalgam/base/platform/files";
import { isAbsolute, resolve } from "@amalgam/base/platform/paths";
import { splitOnce } from "@amalgam/base/strings";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "./config.ts";
import { formatUrl, hasScheme, parseUrl } from "./url.ts";
import { parseBoolean, parseList } from "./values.ts";

export type BookmarksMode = "default" | "mirror" | "ignore";

/** Another repository, as `[paths]` or the command line names it. */
export interface RemotePath {
  readonly name?: string;
  /** The location with its `#fragment`. */
  readonly rawLocation: string;
  /** The location without it. */
  readonly location: string;
  /** The `#fragment`: a branch or revision of the other repository. */
  readonly branch?: string;
  /** The valid sub-options that are set, in the order of their names. */
  readonly options: {
    readonly pushurl?: string;
    readonly pushrev?: string;
    readonly "bookmarks.mode"?: BookmarksMode;
    readonly "multi-urls"?: boolean;
    readonly "pulled-delta-reuse-policy"?: "no-reuse" | "try-base" | "forced";
  };
}

interface Surroundings {
  readonly config: Config;
  readonly ui: Pick<Ui, "warn">;
  /** Knows the locations of other kinds of repository, which need look neither like a URL nor like ours. */
  readonly peers?: { isForeign(location: string): boolean };
}

function readOptions(
  { config, ui, peers }: Surroundings,
  name: string | undefined,
  own: Map<string, string>,
): RemotePath["options"] {
  const values = new Map([...config.subOptions("paths", "*"), ...own]);
  const label = `paths.${name ?? "*"}`;
  let pushurl = values.get("pushurl");
  // An address such as `git@example.org:team/project` is no URL.
  if (pushurl !== undefined && (hasScheme(pushurl) || !pushurl.includes(":") || !peers?.isForeign(pushurl))) {
    const url = parseUrl(pushurl);
    if (!url.scheme) ui.warn(`(${label}:pushurl not a URL; ignoring: "${pushurl}")\n`);
    else if (url.fragment) ui.warn(`("#fragment" in ${label}:pushurl not supported; ignoring)\n`);
    pushurl = url.scheme && formatUrl({ ...url, fragment: undefined });
  }
  const mode = values.get("bookmarks.mode");
  const knownMode = (["default", "mirror", "ignore"] as const).find((known) => known === mode);
  if (mode !== undefined && !knownMode) ui.warn(`(${label}:bookmarks.mode has unknown value: "${mode}")\n`);
  const multiple = values.get("multi-urls");
  const isMultiple = multiple === undefined ? undefined : (parseBoolean(multiple) ?? false);
  if (multiple !== undefined && parseBoolean(multiple) === undefined) {
    ui.warn(`(${label}:multi-urls not a boolean; ignoring)\n`);
  }
  const policy = values.get("pulled-delta-reuse-policy") ?? "default";
  const knownPolicy = (["no-reuse", "try-base", "forced"] as const).find((known) => known === policy);
  if (policy !== "default" && !knownPolicy)
    ui.warn(`(${label}:pulled-delta-reuse-policy has unknown value: "${policy}")\n`);
  const options = {
    "bookmarks.mode": knownMode,
    "multi-urls": isMultiple,
    "pulled-delta-reuse-policy": knownPolicy,
    pushrev: values.get("pushrev"),
    pushurl,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function makePath(
  surroundings: Surroundings,
  rawLocation: string,
  name?: string,
  own = new Map<string, string>(),
): RemotePath {
  const url = parseUrl(rawLocation);
  const location = formatUrl({ ...url, fragment: undefined });
  return {
    name,
    rawLocation,
    location,
    branch: url.fragment || undefined,
    options: readOptions(surroundings, name, own),
  };
}

/** The locations of one entry, with variables expanded and relative paths made absolute. */
function locationsOf({ config, peers }: Surroundings, name: string): string[] {
  const value = config.string("paths", name);
  if (!value || name.includes(":")) return [];
  const multiple = config.string("paths", `${name}:multi-urls`) ?? config.string("paths", "*:multi-urls");
  return (parseBoolean(multiple ?? "") ? parseList(value) : [value]).map((written) => {
    const location = expandPath(written, config.surroundings.env);
    return hasScheme(location) ||
      isAbsolute(location) ||
      (location.includes(":") && peers?.isForeign(location))
      ? location
      : resolve(config.baseFolder("paths", name), location);
  });
}

/** Follows `path://other`, which takes over the locations and sub-options of another entry. */
function followReference(surroundings: Surroundings, name: string, location: string): RemotePath[] {
  const { config } = surroundings;
  const own = config.subOptions("paths", name);
  const { scheme, host = "", fragment } = parseUrl(location);
  if (scheme !== "path") return [makePath(surroundings, location, name, own)];
  const targets = locationsOf(surroundings, host);
  if (targets.length === 0)
    throw new HgError("abort", `cannot use \`${location}\`, "${host}" is not a known path`);
  return targets.map((target) => {
    if (target.startsWith("path://")) {
      throw new HgError("abort", `cannot use \`${location}\`, "${host}" is also defined as a \`path://\``);
    }
    const rawLocation = fragment ? `${splitOnce(target, "#")[0]}#${fragment}` : target;
    return makePath(surroundings, rawLocation, name, new Map([...config.subOptions("paths", host), ...own]));
  });
}

/** Every entry of `[paths]`, sorted by name. An entry with `multi-urls` has several locations. */
export function configuredPaths(surroundings: Surroundings): Map<string, RemotePath[]> {
  const { config } = surroundings;
  const paths = new Map<string, RemotePath[]>();
  for (const name of sortedText(config.items("paths").map(([name]) => name))) {
    const entries = locationsOf(surroundings, name).flatMap((location) =>
      followReference(surroundings, name, location),
    );
    if (entries.length > 0) paths.set(name, entries);
  }
  return paths;
}

/** Where to pull from: each name or location given, or else `default`. */
export function pullPaths(surroundings: Surroundings, sources: readonly string[] = []): RemotePath[] {
  const paths = configuredPaths(surroundings);
  return (sources.length > 0 ? sources : ["default"]).flatMap(
    (source) => paths.get(source) ?? makePath(surroundings, source),
  );
}

/** Where to push to: each name or location given, or else `default-push` or `default`. */
export function pushPaths(surroundings: Surroundings, destinations: readonly string[] = []): RemotePath[] {
  const paths = configuredPaths(surroundings);
  if (destinations.length === 0) {
    const fallback = paths.get("default-push") ?? paths.get("default");
    if (fallback) return fallback;
    throw new HgError("config", "default repository not configured!", { hint: "see 'hg help config.paths'" });
  }
  return destinations.flatMap((destination) => {
    const named = paths.get(destination);
    if (named) return named;
    const path = makePath(surroundings, destination);
    const metadata = resolve(surroundings.config.surroundings.cwd, path.location, ".hg");
    if (hasScheme(destination) || statIfExists(metadata)?.isDirectory()) return path;
    if (surroundings.peers?.isForeign(path.location)) return path;
    throw new HgError("abort", `repository ${destination} does not exist`);
  });
}

/** The location that pushes to this path go to. */
export function pushLocation(path: RemotePath): string {
  return path.options.pushurl ?? path.location;
}

/** The one path that `action` needs, from those that `name` stands for. */
export function onlyPath(paths: readonly RemotePath[], action: string, name?: string): RemotePath {
  if (paths.length === 1) return paths[0];
  const subject = name === undefined ? "default path points" : `path points`;
  throw new HgError(
    "abort",
    `${subject} to ${paths.length} urls but ${action} only supports one${name === undefined ? "" : `: ${name}`}`,
  );
}

/** The location that a name in `[paths]` stands for, with its fragment. Anything else is given back. */
export function expandLocation(surroundings: Surroundings, nameOrLocation: string): string {
  if (!surroundings.config.has("paths", nameOrLocation)) return nameOrLocation;
  return onlyPath(pullPaths(surroundings, [nameOrLocation]), "this command", nameOrLocation).rawLocation;
}
