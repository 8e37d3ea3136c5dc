// `commit --topic`, and what `experimental.topic-mode` does about a commit without one.
import { HgError, type Repository, type WrappedCall } from "amalgam-hg";
import { activate, activeTopic, checkedName, topicNames } from "./model/topics.ts";

const MODE_HINT = "see 'hg help -e topic' for details";
const QUALITIES =
  "amber brisk calm deft eager frank gentle hardy keen lucid merry nimble plain quiet rapid steady";
const TREES = "alder birch cedar elm fir hazel juniper larch maple oak pine rowan spruce teak willow yew";

function inventName(repo: Repository): string {
  const names = QUALITIES.split(" ").flatMap((quality) =>
    TREES.split(" ").map((tree) => `${quality}-${tree}`),
  );
  const seed = repo.config.integer("devel", "randomseed") ?? Math.floor(Math.random() * names.length);
  const name = names[Math.abs(seed) % names.length];
  const taken = new Set(topicNames(repo));
  let free = name;
  for (let number = 2; taken.has(free); number++) free = `${name}-${number}`;
  return free;
}

function applyMode(repo: Repository): void {
  const { config, ui } = repo;
  const fallback = config.boolean("experimental", "enforce-topic") ? "enforce" : undefined;
  const mode = config.string("experimental", "topic-mode") ?? fallback;
  const isMerge = repo.workingCopy.secondParent !== undefined;
  const holds = (name: string) => mode === `${name}-all` || (mode === name && !isMerge);
  if (holds("enforce")) throw new HgError("abort", "no active topic", { hint: MODE_HINT });
  if (holds("random")) activate(repo, inventName(repo));
  else if (mode === "warning" || mode === "enforce") {
    ui.warn("warning: new draft commit without topic\n");
    if (!ui.quiet) ui.warn(`(${MODE_HINT})\n`);
  }
}

/** A commit that fails leaves the active topic as it was. */
export function commitInTopic(
  next: (call: WrappedCall) => Promise<number>,
  call: WrappedCall,
  typed: string | undefined,
): Promise<number> {
  const { repo } = call;
  if (!repo) return next(call);
  return repo.workingCopy.withLock(async () => {
    const [before, parent] = [activeTopic(repo), repo.workingCopy.parent.id];
    if (typed) activate(repo, checkedName(repo, typed));
    else if (!before && !call.options.amend) applyMode(repo);
    try {
      return await next(call);
    } finally {
      if (repo.workingCopy.parent.id === parent) activate(repo, before);
    }
  });
}
