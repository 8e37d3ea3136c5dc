import { pathOf } from "./generate.ts";

export interface Workload {
  readonly name: string;
  readonly repository: "history" | "wide";
  readonly args: readonly string[];
  /** How many times faster than Mercurial it must be. */
  readonly target?: number;
  /** Each run gets a fresh copy of the repository, in which this command has been run first. */
  readonly freshCopy?: { readonly before?: readonly string[] };
  /** Commands whose output must agree too, for work that changes something. */
  readonly checks?: readonly (readonly string[])[];
  readonly env?: Readonly<Record<string, string>>;
}

const DRAFTS = ["log", "-r", "draft() + .", "-T", "{node} {phase} {bookmarks}\n"];
const STATUS = ["status"];

export const WORKLOADS: readonly Workload[] = [
  {
    name: "rebase",
    repository: "history",
    args: ["rebase", "-s", "roots(draft())", "-d", "main"],
    target: 4,
    freshCopy: {},
    checks: [DRAFTS, STATUS],
  },
  {
    name: "histedit",
    repository: "history",
    args: ["histedit", "roots(draft())"],
    // The one editor sees the plan and then the message.
    env: {
      HGEDITOR: `sh -c 'sed -e "1s/^pick /mess /;t" -e "1s/^/Reworded: /" "$0" > "$0.new"; mv "$0.new" "$0"'`,
    },
    target: 10,
    freshCopy: {},
    checks: [DRAFTS, STATUS],
  },
  {
    name: "transplant",
    repository: "history",
    args: ["transplant", "draft()"],
    target: 2.5,
    freshCopy: { before: ["update", "main"] },
    checks: [DRAFTS, STATUS],
  },
  { name: "log-one", repository: "history", args: ["log", "-r", ".", "-T", "{node}"], target: 3 },
  { name: "log-latest", repository: "history", args: ["log", "-l", "1"] },
  { name: "log", repository: "history", args: ["log"], target: 8 },
  { name: "log-graph", repository: "history", args: ["log", "-G"], target: 6 },
  { name: "log-patch", repository: "history", args: ["log", "-p", "-l", "1000"], target: 8 },
  {
    name: "log-keyword",
    repository: "history",
    args: ["log", "-r", "keyword('fix graph fix') & ::main"],
    target: 4,
  },
  { name: "annotate", repository: "history", args: ["annotate", pathOf(0)], target: 3 },
  { name: "status", repository: "wide", args: STATUS, target: 1.5 },
  {
    name: "update",
    repository: "history",
    args: ["update", "0"],
    target: 2,
    freshCopy: {},
    // Forgetting the recorded times makes status compare every file's contents.
    checks: [["debugrebuilddirstate"], STATUS],
  },
  { name: "verify", repository: "history", args: ["verify"], target: 2.5 },
  {
    name: "clone",
    repository: "history",
    args: ["clone", "-U", "--pull", ".", "clone"],
    target: 4,
    freshCopy: {},
    checks: [["-R", "clone", "log", "-r", "heads(all())", "-T", "{rev} {node} {phase} {bookmarks}\n"]],
  },
];
