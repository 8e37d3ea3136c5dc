import {
  atMostOneOf,
  type CommandCall,
  defineCommand,
  HgError,
  type OperationHistory,
  type OptionValues,
  type Repository,
  type Rewrite,
} from "amalgam-hg";
import { createSides } from "./sides.ts";
import { asLine, baseOf, headOf, type Line, stackBelow, Versions } from "./versions.ts";

const OPTIONS = {
  rev: {
    short: "r",
    type: "list",
    valueName: "REV",
    help: "the new version: a changeset, or a line of them",
  },
  stack: { short: "s", type: "boolean", help: "take the unpublished ancestors of both versions too" },
  from: { type: "string", valueName: "REV", help: "the old version" },
  back: {
    short: "n",
    type: "integer",
    valueName: "COUNT",
    help: "go back this many versions instead of one",
  },
  stat: { type: "boolean", help: "only count the changed lines of each file" },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "show only files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function nameOf(line: Line): string {
  return line.length > 1 ? `${line[0].shortId}::${headOf(line).shortId}` : line[0].shortId;
}

function oldVersion({ repo, options }: Call, versions: Versions, current: Line): Line {
  const { from, stack = false, back = 1 } = options;
  if (from === undefined) {
    let line = current;
    for (let step = 0; step < back; step++) line = versions.before(line, stack);
    return line;
  }
  versions.fetch(from.match(/\b[0-9a-f]{6,40}\b/g) ?? []);
  const named = asLine(repo.withHidden(() => repo.revs(from)));
  return stack ? stackBelow(headOf(named), baseOf(repo, current)) : named;
}

function compare(call: Call, rewrite: Rewrite, versions: Versions) {
  const { repo, config, options, args } = call;
  const named = asLine(repo.revs(options.rev.length > 0 ? options.rev : "."));
  const current = options.stack ? stackBelow(headOf(named)) : named;
  // The first write opens the transaction, which then also takes back the changesets that come from bundles.
  rewrite.create({ message: "start", user: "interdiff", parents: [headOf(current)], files: new Map() });
  const old = oldVersion(call, versions, current);
  const sides = createSides(repo, rewrite, old, current);
  const selection = { patterns: args, include: options.include, exclude: options.exclude };
  // Any other format would name the two changesets, which do not last.
  const patch = config.withOverrides({ "diff.git": "true" }, () =>
    repo.patches.make({ ...sides, ...selection, format: "configured" }),
  );
  return { heading: `comparing ${nameOf(old)} with ${nameOf(current)}\n`, patch };
}

export function interdiff(
  historyOpener: () => ((repo: Repository) => Promise<OperationHistory>) | undefined,
) {
  return defineCommand({
    name: "interdiff",
    summary: "show what changed between two versions of a changeset or a stack",
    usage: "[-r REV]... [--stack] [--from REV] [OPTION]... [FILE]...",
    examples: {
      "hg interdiff": "what the last amend changed",
      "hg interdiff --stack --back 3": "what the last three rewrites did to the stack",
    },
    description: `Compares the working copy's parent, or --rev, with its version before the last rewrite. The old version is \
first moved onto the new one's base, so what a rebase brought in is left out. Where that conflicts, the diff starts from \
conflict markers, and so shows the resolution. A changed message is shown as the file "(message)".

Earlier versions are found by obsolescence markers, or in the log of the undo extension. --from can name a hidden \
changeset, or by its hash one that is only in that log.`,
    options: OPTIONS,
    async run(call) {
      const { repo, ui, options } = call;
      if (options.back !== undefined && options.back < 1)
        throw new HgError("input", "--back must be at least 1");
      atMostOneOf(options, "from", "back");
      const { heading, patch } = await repo.withLock(async () => {
        const versions = new Versions(repo, await historyOpener()?.(repo));
        return repo.rewrite({ operation: "interdiff", dryRun: true }, (rewrite) =>
          compare(call, rewrite, versions),
        );
      });
      ui.page("interdiff");
      ui.status(heading);
      if (patch.length === 0) ui.status("no differences\n");
      else if (options.stat) repo.patches.printStat(patch);
      else repo.patches.print(patch);
    },
  });
}
