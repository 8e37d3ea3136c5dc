// `.gitignore` files, each read when a path in its folder is first asked about.
import { platform, toText } from "amalgam-hg";

interface RuleFile {
  /** Its folder, with a slash unless that is the root. */
  readonly prefix: string;
  readonly rules: ReturnType<typeof import("ignore")>;
}

function readRuleFile(root: string, prefix: string): RuleFile[] {
  const path = platform.paths.join(root, prefix, ".gitignore");
  // Git follows no link here either.
  if (platform.files.info(path)?.kind !== "file") return [];
  const ignore: typeof import("ignore") = require("ignore");
  const rules = ignore({ ignoreCase: false, allowRelativePaths: true }).add(
    toText(platform.files.read(path)),
  );
  return [{ prefix, rules }];
}

/** The nearest file that speaks of the path decides. A folder's path ends in a slash. */
function isIgnoredBy(files: readonly RuleFile[], path: string): boolean {
  for (const [index, { prefix, rules }] of files.entries()) {
    const { ignored, unignored } = rules.test(path.slice(prefix.length));
    // Otherwise a file further up would go on ignoring what is in the folder.
    for (const outer of unignored && path.endsWith("/") ? files.slice(index + 1) : [])
      outer.rules.add(`!/${path.slice(outer.prefix.length).replace(/[\\*?[]/g, "\\$&")}`);
    if (ignored || unignored) return ignored;
  }
  return false;
}

function prefixOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/", path.length - 2) + 1);
}

/** A test for paths from the root. */
export function gitIgnoreTest(root: string): (path: string) => boolean {
  const known = new Map<string, readonly RuleFile[] | "ignored">([["", readRuleFile(root, "")]]);
  function filesFor(prefix: string): readonly RuleFile[] | "ignored" {
    let files = known.get(prefix);
    if (!files) {
      const outer = filesFor(prefixOf(prefix));
      files =
        outer === "ignored" || isIgnoredBy(outer, prefix)
          ? "ignored"
          : [...readRuleFile(root, prefix), ...outer];
      known.set(prefix, files);
    }
    return files;
  }
  return (path) => {
    const files = filesFor(prefixOf(path));
    if (files === "ignored" || files.length === 0) return files === "ignored";
    const [asFile, asFolder] = [isIgnoredBy(files, path), isIgnoredBy(files, `${path}/`)];
    if (asFile === asFolder) return asFile;
    return platform.files.info(platform.paths.join(root, path))?.kind === "folder" ? asFolder : asFile;
  };
}
