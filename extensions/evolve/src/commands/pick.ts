// `.hg/pickstate` has the hashes of the changeset, `orignode`, and of its new parent, `oldpctx`.
import {
  type CommandCall,
  defineCommand,
  HgError,
  type OptionValues,
  type PlanDefinition,
  type Repository,
} from "amalgam-hg";
import { refusal, TOOL } from "../shared/options.ts";
import { quoted, reportPlace } from "../shared/reports.ts";
import { binary, formatState, parseState, unlessDamaged } from "../shared/state-file.ts";
import { PICK_STATE } from "../shared/states.ts";
import { changesetOf, distinct, withCurrentHashes } from "../shared/versions.ts";

const OPTIONS = {
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to move" },
  continue: { short: "c", type: "boolean", help: "go on once the conflicts are resolved" },
  abort: { short: "a", type: "boolean", help: "give up the stopped pick" },
  ...TOOL,
} as const;

const PICKING: PlanDefinition<string> = {
  name: "pick",
  codec: {
    file: PICK_STATE.file,
    format: ({ steps, cursor, origin }) =>
      cursor === 0 ? formatState({ orignode: binary(steps[0]), oldpctx: binary(origin) }) : undefined,
    parse: (contents) =>
      parseState(PICK_STATE, contents, (fields) => ({
        steps: [fields.hash("orignode")],
        origin: fields.hash("oldpctx"),
      })),
  },
  apply(id, { repo, rewrite }) {
    const source = changesetOf(repo, id);
    repo.ui.status(`picking ${quoted(repo, source)}\n`);
    rewrite.checkout(rewrite.parent);
    if (rewrite.merge(source, { labels: ["local", "destination", "base"] }).length > 0)
      throw new HgError("intervention", "unresolved merge conflicts (see hg help resolve)");
  },
  commit(id, { repo, rewrite }) {
    const source = changesetOf(repo, id);
    const { user, date, phase } = source;
    const topic = repo.workingCopy.subbranch;
    const extra = { ...source.extra, ...(topic && { topic }) };
    const picked = rewrite.commit({
      message: withCurrentHashes(repo, source.message),
      user,
      date,
      phase,
      extra,
    });
    if (!picked) repo.ui.warn(`note: picking ${source.rev}:${source.shortId} created no changes to commit\n`);
    const successors = picked ? [distinct(rewrite, picked, source, "pick")] : [];
    const { active } = repo.bookmarks;
    if (active !== undefined && picked?.bookmarks.includes(active))
      repo.bookmarks.set(active, rewrite.parent);
    rewrite.supersede([{ old: [source], successors }], { bookmarkMoves: new Map([[id, rewrite.parent]]) });
  },
  abort({ repo, rewrite, read, discard }) {
    const plan = unlessDamaged((text) => repo.ui.warn(text), read);
    discard((plan && repo.find(plan.origin)) ?? rewrite.parent);
  },
};

function start({ repo, options, args }: CommandCall<OptionValues<typeof OPTIONS>>): void {
  const revsets = [...args, ...(options.rev ? [options.rev] : [])];
  repo.requireNoUnfinishedState();
  repo.workingCopy.requireClean();
  const [source, another] = revsets.length > 0 ? repo.revs(revsets) : [];
  if (another) throw refusal("specify just one revision");
  if (!source) throw refusal("empty revision set");
  if (source.isAncestorOf(repo.workingCopy.parent)) throw refusal("cannot pick an ancestor revision");
  repo.requireRewritable([source], "pick");
  repo.plan(PICKING).start({ steps: [source.id] }, { tool: options.tool });
}

function resume(repo: Repository, aborts: boolean | undefined, tool: string | undefined): void {
  if (!repo.metadata.exists(PICK_STATE.file)) throw refusal("no interrupted pick state exists");
  if (!aborts) {
    repo.plan(PICKING).continue({ tool });
    return;
  }
  repo.plan(PICKING).abort();
  repo.ui.status("pick aborted\n");
  reportPlace(repo);
}

export default defineCommand({
  name: "pick",
  summary: "move a changeset onto the working copy's parent",
  usage: "[OPTION]... [-r] REV",
  examples: { "hg pick 42": "move 42 onto the working copy's parent" },
  description: `The changeset keeps its branch, joins the active topic if there is one, and is checked out. Its descendants \
become orphans. After a conflict, use 'hg resolve' and then --continue, or else --abort.`,
  options: OPTIONS,
  run(call) {
    const { repo, options, args } = call;
    if (options.continue && options.abort) throw refusal("cannot specify both --continue and --abort");
    const resumes = options.continue || options.abort;
    if (resumes && (args.length > 0 || options.rev))
      throw refusal(`cannot specify both --${options.abort ? "abort" : "continue"} and revision`);
    repo.withLock(() => (resumes ? resume(repo, options.abort, options.tool) : start(call)));
  },
});
