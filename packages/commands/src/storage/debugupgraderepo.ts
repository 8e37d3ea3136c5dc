import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { CHANGEABLE_REQUIREMENTS, changeRequirements } from "@amalgam/repo/repository/format-changes";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { newRequirements } from "@amalgam/store/layout/requirements";
import { defineBuiltin } from "../definition/define.ts";

function plan({ requirements, config }: WorkingRepository) {
  const configured = newRequirements(config);
  const added = sortedText(configured).filter((name) => !requirements.has(name));
  const removed = sortedText(requirements).filter((name) => !configured.has(name));
  const isChangeable = (name: string) => CHANGEABLE_REQUIREMENTS.includes(name);
  return {
    added: added.filter(isChangeable),
    removed: removed.filter(isChangeable),
    preserved: sortedText(requirements).filter((name) => configured.has(name) || !isChangeable(name)),
    unchangeable: sortedText([...added, ...removed].filter((name) => !isChangeable(name))),
  };
}

function describe({ preserved, removed, added }: ReturnType<typeof plan>): string {
  const lines = Object.entries({ preserved, removed, added })
    .filter(([, names]) => names.length > 0)
    .map(([label, names]) => `   ${label}: ${names.join(", ")}\n`);
  return `requirements\n${lines.join("")}\nno revlogs to process\n\n`;
}

export default defineBuiltin({
  summary: "bring the repository's format in line with your [format] settings",
  description: `Without --run, only says what would change.

It turns share-safe and persistent-nodemap on or off; the nodemap is written by the next change to the history.
For any other format, make a copy with 'hg clone --pull', which gets the formats that you have configured.`,
  options: { run: { type: "boolean", help: "make the changes" } },
  arguments: { max: 0 },
  run({ repo, ui, options }) {
    if (repo.isShare) throw new HgError("abort", "cannot use these actions on a share repository");
    if (!repo.requirements.has("store"))
      throw new HgError("abort", "cannot upgrade repository; requirement missing: store");
    const changes = plan(repo);
    const { preserved, added, removed, unchangeable } = changes;
    if (unchangeable.length > 0) {
      ui.warn(`note: changing ${unchangeable.join(", ")} takes a new copy, made with 'hg clone --pull'\n`);
    }
    if (!options.run) {
      ui.status('performing an upgrade with "--run" will make the following changes:\n\n');
      ui.write(describe(changes));
      return;
    }
    if (added.length + removed.length === 0) {
      ui.status("nothing to do\n");
      return;
    }
    ui.write(`upgrade will perform the following actions:\n\n${describe(changes)}`);
    repo.withLocks(() => changeRequirements(repo, new Set([...preserved, ...added])));
    if (added.includes("share-safe")) {
      ui.warn(
        "repository upgraded to share safe mode, existing shares will still work in old non-safe mode. " +
          "Re-share existing shares to use them in safe mode New shares will be created in safe mode.\n",
      );
    } else if (removed.includes("share-safe")) {
      ui.warn(
        "repository downgraded to not use share safe mode, existing shares will not work and needs to be reshared.\n",
      );
    }
  },
});
