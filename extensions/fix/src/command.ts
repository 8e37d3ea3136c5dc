import { defineCommand } from "amalgam-hg";
import { applyFixes } from "./applying.ts";
import { Jobs } from "./jobs.ts";
import { type Fix, runJobs } from "./running.ts";
import { chooseTargets } from "./targets.ts";
import { configuredTools } from "./tools.ts";

export default defineCommand({
  name: "fix",
  summary: "run formatters over changesets and the working copy",
  usage: "[OPTION]... [FILE]...",
  examples: {
    "hg fix -w": "format the uncommitted lines",
    "hg fix -s 'roots(draft())'": "format every draft",
  },
  description: `Puts each changed file through the tools of [fix], which 'hg help -e fix' describes, and replaces the changesets
whose files come out differently. Files that you name are taken even if they have not changed.

Changes are measured from the parents of all the chosen changesets together, so that later ones have the fixes of earlier
ones and nothing has to be merged. --source takes the working copy along if its parent is among them.

Working files are overwritten with no .orig file. Nothing changes until every tool has run.`,
  options: {
    all: { type: "boolean", help: "fix the working copy and all that is neither public nor obsolete" },
    base: { type: "list", valueName: "REV", help: "measure all changes from these changesets" },
    rev: { short: "r", type: "list", valueName: "REV", advanced: true, help: "fix just these changesets" },
    source: {
      short: "s",
      type: "list",
      valueName: "REV",
      help: "fix these changesets and what descends from them",
    },
    workingDir: { short: "w", type: "boolean", help: "fix the working copy" },
    whole: { type: "boolean", help: "count every line of a file as changed" },
  },
  run(call) {
    const { repo, options, args } = call;
    return repo.withLock(async () => {
      const targets = chooseTargets(repo, options);
      const jobs = new Jobs(call, {
        patterns: args,
        whole: Boolean(options.whole),
        tools: configuredTools(call),
      });
      const planned = targets.map((target) => ({ changeset: target.changeset, own: jobs.of(target) }));
      const fixes = await runJobs(call, jobs.all);
      const fixed = planned.map(({ changeset, own }) => {
        const files = new Map<string, Fix>();
        for (const job of own) {
          const fix = fixes.get(job);
          if (fix) files.set(job.path, fix);
        }
        return { changeset, files };
      });
      applyFixes(repo, fixed);
    });
  },
});
