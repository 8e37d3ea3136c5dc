import { type Config, defineCommand, HgError, platform, type Repository } from "amalgam-hg";
import { convertHistory, toLarge, toNormal } from "./conversion.ts";
import { cacheEverything } from "./pulling.ts";
import { parseMegabytes } from "./run-state.ts";

function leastSize(config: Config, given: string | undefined): number {
  const size = given || config.string("largefiles", "minsize");
  if (size === undefined) throw new HgError("abort", "minimum size for largefiles must be specified");
  return parseMegabytes(size);
}

function ruleOf(source: Repository, least: number, patterns: readonly string[]) {
  const matches = patterns.length > 0 ? source.matcher({ patterns }) : undefined;
  return (path: string, size: number) => size >= least || matches?.(path) === true;
}

export default defineCommand({
  name: "lfconvert",
  summary: "copy a repository, and turn its big files into large files or back",
  usage: "SOURCE DEST [FILE ...]",
  description: `Makes the repository DEST with the history of SOURCE, which stays as it is. A file becomes a large file if its
first version has at least the size, or if it matches a FILE pattern or largefiles.patterns. Changesets get new hashes, and
tags and bookmarks follow them.

With --to-normal every large file becomes an ordinary one, and DEST needs no extension.`,
  options: {
    size: {
      short: "s",
      type: "string",
      valueName: "SIZE",
      help: "in megabytes; largefiles.minsize by default",
    },
    toNormal: { type: "boolean", help: "put the large files back into the history" },
  },
  arguments: { min: 2 },
  repository: "none",
  async run({ ui, config, options, args: [from, to, ...given], repositories, runCommand }) {
    if (!repositories) throw new HgError("abort", "lfconvert needs to open other repositories");
    if (options.toNormal && (options.size || given.length > 0))
      throw new HgError("input", "--to-normal takes neither --size nor file patterns");
    const least = options.toNormal ? undefined : leastSize(config, options.size);
    const remote = [from, to].find((location) => repositories.locate(location).isRemote);
    if (remote) throw new HgError("abort", `${remote} is not a local Mercurial repo`);
    const patterns = given.length > 0 ? given : config.list("largefiles", "patterns");
    await repositories.open(from, async ({ repo: source }) => {
      const folder = platform.paths.resolve(ui.cwd, repositories.locate(to).location);
      const made = platform.files.exists(folder) ? platform.paths.join(folder, ".hg") : folder;
      ui.status(`initializing destination ${to}\n`);
      await runCommand(["init", "--", to]);
      try {
        if (least === undefined && !(await cacheEverything(source)))
          throw new HgError("abort", "all largefiles must be present locally");
        await repositories.open(to, ({ repo: target }) => {
          const conversion =
            least === undefined ? toNormal(source) : toLarge(target, ruleOf(source, least, patterns));
          target.transaction("lfconvert", () => convertHistory(source, target, conversion), { quiet: true });
        });
      } catch (error) {
        platform.files.remove(made);
        throw error;
      }
    });
  },
});
