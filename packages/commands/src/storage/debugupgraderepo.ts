import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Overrides } from "@amalgam/config/config";
import { changeFormat, changesRevlogs } from "@amalgam/repo/repository/format-changes";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { newRequirements } from "@amalgam/store/layout/requirements";
import type { RevlogChoice } from "@amalgam/store/upgrade/convert";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";

const FRESH_DELTAS = { "storage.revlog.reuse-external-delta": false };
const BETTER_BASES = { "storage.revlog.reuse-external-delta-parent": false };

const OPTIMIZATIONS: Readonly<Record<string, Overrides>> = {
  "re-delta-parent": BETTER_BASES,
  "re-delta-multibase": { ...BETTER_BASES, "storage.revlog.optimize-delta-parent-choice": true },
  "re-delta-all": FRESH_DELTAS,
  "re-delta-fulladd": FRESH_DELTAS,
};

/** A repository can gain these, and never lose them. */
const ONLY_ADDED = ["fncache", "dotencode", "generaldelta"];
const OF_WORKING_COPY = ["dirstate-v2", "dirstate-tracked-key-v1"];
const REVERSIBLE = /^(sparserevlog|share-safe|persistent-nodemap|dirstate-.*|(revlog|exp)-compression-.*)$/;

/** No history changes, and a listener to the locks would read the new files in the old format. */
const UNANNOUNCED = { onlyReads: true };

const options = {
  optimize: { short: "o", type: "list", valueName: "NAME", help: "compute the deltas again in this way" },
  run: { type: "boolean", help: "make the changes" },
  backup: { type: "boolean", default: true, help: "keep the replaced files in .hg/upgradebackup.*" },
  changelog: { type: "boolean", help: "optimize the changelog" },
  manifest: { type: "boolean", help: "optimize the manifest" },
  filelogs: { type: "boolean", help: "optimize the files" },
} as const;

type Call = BuiltinCall<typeof options>;

function planRequirements({ requirements, config, isShare }: WorkingRepository) {
  const refusal = (reason: string) => new HgError("abort", `cannot upgrade repository; ${reason}`);
  if (!requirements.has("store")) throw refusal("requirement missing: store");
  const configured = newRequirements(config);
  // Mercurial with Rust makes one unasked, so only an explicit setting takes it away.
  if (!config.has("format", "use-persistent-nodemap") && requirements.has("persistent-nodemap"))
    configured.add("persistent-nodemap");
  const missing = sortedText(requirements).filter((name) => !configured.has(name));
  const lost = missing.filter((name) => ONLY_ADDED.includes(name));
  if (lost.length > 0) throw refusal(`requirement would be removed: ${lost.join(", ")}`);
  const added = sortedText(configured).filter((name) => !requirements.has(name));
  const impossible = added.filter((name) => !REVERSIBLE.test(name) && !ONLY_ADDED.includes(name));
  if (impossible.length > 0) throw refusal(`do not support adding requirement: ${impossible.join(", ")}`);
  const removed = missing.filter((name) => REVERSIBLE.test(name));
  const ofStore = [...added, ...removed].filter((name) => !OF_WORKING_COPY.includes(name));
  if (isShare && ofStore.length > 0) throw shareRefusal(ofStore);
  return { preserved: sortedText(requirements).filter((name) => !removed.includes(name)), removed, added };
}

function shareRefusal(actions: readonly string[]): HgError {
  return new HgError("abort", `cannot use these actions on a share repository: ${actions.join(", ")}`, {
    hint: "upgrade the main repository directly",
  });
}

function chooseRevlogs({ ui, options: given }: Call, changed: readonly string[]): RevlogChoice | undefined {
  const kinds = ["filelogs", "changelog", "manifest"] as const;
  const reasons = changed.filter(changesRevlogs);
  if (reasons.length > 0) {
    for (const kind of kinds.filter((each) => given[each] === false))
      ui.warn(`warning: ignoring --no-${kind}, as upgrade is changing: ${reasons.join(", ")}\n`);
    return { filelogs: true, changelog: true, manifest: true };
  }
  const byDefault = given.optimize.length > 0 && !kinds.some((kind) => given[kind]);
  const [filelogs, changelog, manifest] = kinds.map((kind) => given[kind] ?? byDefault);
  return filelogs || changelog || manifest ? { filelogs, changelog, manifest } : undefined;
}

function describe(
  changes: ReturnType<typeof planRequirements>,
  optimizations: readonly string[],
  revlogs?: RevlogChoice,
): string {
  const lines = Object.entries(changes)
    .filter(([, names]) => names.length > 0)
    .map(([label, names]) => `   ${label}: ${names.join(", ")}\n`);
  const processed = Object.entries(revlogs ?? {})
    .filter(([, isChosen]) => isChosen)
    .map(([kind]) => `  - ${kind === "filelogs" ? "all-filelogs" : kind}\n`);
  return [
    `requirements\n${lines.join("")}\n`,
    optimizations.length > 0 ? `optimisations: ${optimizations.join(", ")}\n\n` : "",
    revlogs ? `processed revlogs:\n${processed.join("")}\n` : "no revlogs to process\n\n",
  ].join("");
}

function optimizationsOf({ options: given, repo }: Call): string[] {
  const names = sortedText(new Set(given.optimize));
  const unknown = names.filter((name) => !Object.hasOwn(OPTIMIZATIONS, name));
  if (unknown.length > 0) {
    throw new HgError("abort", `unknown optimization action requested: ${unknown.join(", ")}`, {
      hint: "run without arguments to see valid optimizations",
    });
  }
  if (repo.isShare && names.length > 0) throw shareRefusal(names);
  return names;
}

export default defineBuiltin({
  summary: "bring the repository's format in line with your [format] settings",
  description: `Without --run, only says what would change.

It changes the compression, and turns sparse revlogs, share-safe, the persistent nodemap, dirstate-v2 and the tracked
hint on or off. It can add fncache, dotencode and generaldelta. The history is written again beside the old one, with
its hashes checked, and then moved into place: if that last step is interrupted, the next command completes it.
Stop any server of the repository first. 'hg rollback' has nothing to take back afterwards.

--optimize re-delta-parent and re-delta-multibase choose the bases of deltas again. re-delta-all and re-delta-fulladd
compute every delta again.`,
  options,
  arguments: { max: 0 },
  run(call) {
    const { repo, ui, options: given } = call;
    const optimizations = optimizationsOf(call);
    const changes = planRequirements(repo);
    const { preserved, added, removed } = changes;
    const revlogs = chooseRevlogs(call, [...added, ...removed]);
    if (repo.isShare && revlogs) throw shareRefusal(["processing revlogs"]);
    const description = describe(changes, optimizations, revlogs);
    if (!given.run) {
      ui.status('performing an upgrade with "--run" will make the following changes:\n\n');
      ui.write(description);
      const others = Object.keys(OPTIMIZATIONS).filter((name) => !optimizations.includes(name));
      if (others.length > 0) ui.status(`--optimize also takes: ${others.join(", ")}\n`);
      return;
    }
    if (added.length + removed.length === 0 && !revlogs) {
      ui.status("nothing to do\n");
      return;
    }
    ui.write(`upgrade will perform the following actions:\n\n${description}`);
    const settings = Object.fromEntries(optimizations.flatMap((name) => Object.entries(OPTIMIZATIONS[name])));
    const upgrade = {
      requirements: new Set([...preserved, ...added]),
      revlogs,
      settings,
      keepsBackup: given.backup,
    };
    const backup = repo.withWorkingCopyLock(
      () => repo.withLock(() => changeFormat(repo, upgrade), UNANNOUNCED),
      UNANNOUNCED,
    );
    if (backup) ui.status(`copy of old repository backed up at ${backup}\n`);
    if (added.includes("share-safe")) {
      ui.warn(
        "repository upgraded to share safe mode, existing shares will still work in old non-safe mode. " +
          "Re-share existing shares to use them in safe mode New shares will be created in safe mode.\n",
      );
    } else if (removed.includes("share-safe")) {
      ui.warn(
        "repository downgraded to not use share safe mode, existing shares will not work and need to be reshared.\n",
      );
    }
  },
});
