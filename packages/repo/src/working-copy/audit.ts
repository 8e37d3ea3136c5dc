import { HgError } from "@amalgam/base/errors";
import { HAS_WINDOWS_FILES, withoutIgnorables } from "@amalgam/base/platform/file-names";
import { lstatIfExists, statIfExists } from "@amalgam/base/platform/files";
import { toSystem } from "@amalgam/base/platform/paths";
import { leadsElsewhere } from "@amalgam/base/platform/windows/names";
import { isSystemError } from "@amalgam/base/system-errors";
import { quoteBytes } from "@amalgam/match/describe";
import { parentOf } from "@amalgam/match/paths";

/** Most paths: no part starts with a dot, and none has an unusual character. */
const PLAIN_PATH = /^\w[\w.-]*(?:\/\w[\w.-]*)*$/;

/** `.hg` as any file system would take it, Windows's short names included. */
function isMetadataName(name: string): boolean {
  return /^\.hg\.?$/i.test(withoutIgnorables(name));
}

/** Refuses a path that would lead out of the working copy, or into a repository's own files, on any disk. */
export function auditSpelling(path: string): void {
  if (PLAIN_PATH.test(path)) return;
  if (path.endsWith("/")) throw new HgError("input", `path ends in directory separator: ${path}`);
  const parts = path.split("/");
  const isShortName = /^(hg|hg8b6c)~\d+$/i.test(parts[0]);
  const isDetour =
    parts.some((part) => part === "" || part === "." || part === "..") ||
    (HAS_WINDOWS_FILES && leadsElsewhere(toSystem(path)));
  if (isDetour || isShortName || isMetadataName(parts[0]) || path.includes("\0")) {
    throw new HgError("input", `path contains illegal component: ${path}`);
  }
  const nested = parts.findIndex(isMetadataName);
  if (nested > 0) throw new HgError("input", insideNestedRepository(path, parts.slice(0, nested).join("/")));
}

function insideNestedRepository(path: string, repository: string): string {
  return `path '${path}' is inside nested repo ${quoteBytes(repository)}`;
}

/** A directory that a path must not go through. */
interface Obstacle {
  readonly kind: "link" | "repository";
  readonly directory: string;
}

export function detourRefusal(path: string, { kind, directory }: Obstacle): HgError {
  if (kind === "repository") return new HgError("abort", insideNestedRepository(path, directory));
  return new HgError("abort", `path ${quoteBytes(path)} traverses symbolic link ${quoteBytes(directory)}`);
}

/** Checks paths against the disk, looking at each directory once. */
export class PathAuditor {
  private readonly safeDirectories = new Set<string>([""]);

  constructor(private readonly root: string) {}

  /** The first symbolic link or nested repository on the way to a directory, or in its place. */
  obstacleTo(directory: string): Obstacle | undefined {
    if (this.safeDirectories.has(directory)) return undefined;
    const obstacle = this.obstacleTo(parentOf(directory));
    if (obstacle) return obstacle;
    try {
      const stats = lstatIfExists(`${this.root}/${directory}`);
      if (stats?.isSymbolicLink()) return { kind: "link", directory };
      if (!stats?.isDirectory()) return undefined;
      if (statIfExists(`${this.root}/${directory}/.hg`)?.isDirectory())
        return { kind: "repository", directory };
      this.safeDirectories.add(directory);
    } catch (error) {
      // What cannot be looked into cannot be written through either.
      if (!isSystemError(error, "EACCES", "ENAMETOOLONG", "ELOOP")) throw error;
    }
    return undefined;
  }

  /** Whether the directory was seen to exist. */
  isKnownDirectory(directory: string): boolean {
    return this.safeDirectories.has(directory);
  }

  audit(path: string): void {
    auditSpelling(path);
    const obstacle = this.obstacleTo(parentOf(path));
    if (obstacle) throw detourRefusal(path, obstacle);
  }

  /** To be called when a directory was removed, since anything may take its place. */
  forget(): void {
    this.safeDirectories.clear();
    this.safeDirectories.add("");
  }
}
