// With several ancestors, each one's plan bids for every file, and the simplest bid wins.
import { sortedText } from "@amalgam/base/bytes";
import { type Action, type ActionKind, MergePlan, type Reporter } from "./plan.ts";

/** How messages name the kinds of action. */
const CODES: Readonly<Record<ActionKind, string>> = {
  keep: "k",
  "keep-absent": "ka",
  "keep-new": "kn",
  remove: "r",
  forget: "f",
  "set-flag": "e",
  get: "g",
  "move-local": "dm",
  "get-moved": "dg",
  "move-aside": "pr",
  "path-conflict": "p",
  merge: "m",
  "changed-deleted": "cd",
  "deleted-changed": "dc",
};

/** In order: the kind that wins, its name, and a rival without which it does not. */
const PREFERENCES: readonly (readonly [kind: ActionKind, name: string, against?: ActionKind])[] = [
  ["keep", "keep"],
  ["keep-absent", "keep absent"],
  ["changed-deleted", "changed/deleted", "keep-new"],
  ["keep-new", "keep new"],
  ["deleted-changed", "delete/changed", "get"],
];

function allAgree(bids: readonly Action[]): boolean {
  const describe = (bid: Action) =>
    JSON.stringify({ ...bid, createdSince: undefined, ancestor: "ancestor" in bid ? bid.ancestor?.id : "" });
  return new Set(bids.map(describe)).size === 1;
}

function pickBid(path: string, bids: readonly Action[], reporter: Reporter): Action {
  const ofKind = (kind: ActionKind) => bids.filter((bid) => bid.kind === kind);
  const pick = (bid: Action, verdict: string) => {
    reporter.note(` ${path}: ${verdict}\n`);
    return bid;
  };
  if (allAgree(bids)) return pick(bids[0], `consensus for ${CODES[bids[0].kind]}`);
  for (const [kind, name, against = kind] of PREFERENCES) {
    if (ofKind(kind).length > 0 && ofKind(against).length > 0)
      return pick(ofKind(kind)[0], `picking '${name}' action`);
  }
  if (allAgree(ofKind("get"))) return pick(ofKind("get")[0], "picking 'get' action");
  reporter.note(` ${path}: multiple bids for merge action:\n`);
  for (const code of sortedText(new Set(bids.map(({ kind }) => CODES[kind])))) {
    for (const { kind, reason } of bids) if (CODES[kind] === code) reporter.note(`  ${reason} -> ${code}\n`);
  }
  reporter.warn(` ${path}: ambiguous merge - picked ${CODES[bids[0].kind]} action\n`);
  return bids[0];
}

export function holdAuction(plans: readonly MergePlan[], reporter: Reporter): MergePlan {
  const result = new MergePlan();
  result.divergent = plans[0].divergent;
  for (const plan of plans) {
    if (plan.divergent.size < result.divergent.size) result.divergent = plan.divergent;
    if (plan.renamedAndDeleted.size > result.renamedAndDeleted.size)
      result.renamedAndDeleted = plan.renamedAndDeleted;
    for (const [path, notes] of plan.extras) result.extras.set(path, notes);
  }
  reporter.note(`\nauction for merging merge bids (${plans.length} ancestors)\n`);
  for (const path of sortedText(new Set(plans.flatMap((plan) => [...plan.actions.keys()])))) {
    const bids = plans.flatMap((plan) => plan.actions.get(path) ?? []);
    result.actions.set(path, pickBid(path, bids, reporter));
  }
  reporter.note("end of auction\n\n");
  return result;
}
