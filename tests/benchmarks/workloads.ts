import { EVOLUTION_WORKLOADS } from "./evolution.ts";
import type { Kind, Variant } from "./repositories.ts";

export interface Workload {
  readonly name: string;
  readonly repository: Kind;
  /** Commands that are run once, to make the repository that it starts from. */
  readonly before?: readonly (readonly string[])[];
  /** Instead of those, for what takes more than commands. */
  readonly variant?: Variant;
  /** Amalgam is timed without the variant too, and may be this many times slower with it. */
  readonly plain?: { readonly name: string; readonly slowdown: number };
  /** Only Debian's Mercurial has the extension. */
  readonly needsPythonExtension?: boolean;
  readonly args: readonly string[];
  /** The same work in other systems. */
  readonly elsewhere?: { readonly git: readonly string[]; readonly jj: readonly string[] };
  /** How many times faster than Mercurial it must be. */
  readonly target?: number;
  /** It changes the repository, so each run gets a fresh copy. */
  readonly changes?: boolean;
  /** Commands whose output must agree too, after work that changes something. */
  readonly checks?: readonly (readonly string[])[];
  readonly env?: Readonly<Record<string, string>>;
}

/** In arguments, it stands for the file that changes most. */
export const BUSIEST_FILE = "BUSIEST-FILE";

const DRAFTS = ["log", "-r", "draft() + .", "-T", "{node} {phase} {bookmarks}\n"];
const STATUS = ["status"];
const REWRITE = { repository: "history", changes: true, checks: [DRAFTS, STATUS] } as const;
const MQ = ["--config", "extensions.mq="];
const QUEUE_DRAFTS = ["qimport", "-r", "last(draft(), 50)", ...MQ];
const POP_ALL = ["qpop", "-a", ...MQ];
const TO_DIRSTATE_V2 = [
  "debugupgraderepo",
  "--run",
  "--no-backup",
  "--config",
  "format.use-dirstate-v2=yes",
  "--config",
  "format.use-persistent-nodemap=no",
];

export const WORKLOADS: readonly Workload[] = [
  {
    ...REWRITE,
    name: "rebase",
    args: ["rebase", "-s", "roots(draft())", "-d", "main"],
    elsewhere: { git: ["rebase", "--quiet", "main"], jj: ["rebase", "-b", "stack", "-d", "main"] },
    target: 4,
  },
  {
    ...REWRITE,
    name: "rebase-sparse",
    repository: "sparse",
    args: ["rebase", "-s", "roots(draft())", "-d", "main"],
    target: 4,
  },
  {
    ...REWRITE,
    name: "histedit",
    args: ["histedit", "roots(draft())"],
    // The one editor sees the plan and then the message.
    env: {
      HGEDITOR: `sh -c 'sed -e "1s/^pick /mess /;t" -e "1s/^/Reworded: /" "$0" > "$0.new"; mv "$0.new" "$0"'`,
    },
    target: 10,
  },
  {
    ...REWRITE,
    name: "transplant",
    before: [["update", "main"]],
    args: ["transplant", "draft()"],
    target: 3,
  },
  { ...REWRITE, name: "qpush", before: [QUEUE_DRAFTS, POP_ALL], args: ["qpush", "-a", ...MQ], target: 3 },
  { ...REWRITE, name: "qpop", before: [QUEUE_DRAFTS], args: POP_ALL, target: 3 },
  {
    ...REWRITE,
    name: "fix",
    args: [
      "fix",
      "--all",
      ...["extensions.fix=", "fix.upper:command=tr a-z A-Z", "fix.upper:pattern=**"].flatMap((item) => [
        "--config",
        item,
      ]),
    ],
  },
  {
    name: "convert",
    repository: "history",
    args: [
      "convert",
      "--quiet",
      "--config",
      "extensions.convert=",
      "--config",
      "convert.skiptags=yes",
      "--config",
      "convert.hg.revs=first(all(), 2000)",
      ".",
      "converted",
    ],
    changes: true,
    checks: [["-R", "converted", "log", "-r", "heads(all())", "-T", "{rev} {node} {phase}\n"]],
  },
  ...EVOLUTION_WORKLOADS,
  { name: "log-one", repository: "history", args: ["log", "-r", "."], target: 2.5 },
  { name: "log", repository: "history", args: ["log"], target: 10 },
  { name: "log-graph", repository: "history", args: ["log", "-G"], target: 10 },
  { name: "log-patch", repository: "history", args: ["log", "-p", "-l", "1000"], target: 8 },
  {
    name: "revset",
    repository: "history",
    args: ["log", "-r", "keyword('change 1234') & ::main"],
    target: 7,
  },
  { name: "annotate", repository: "history", args: ["annotate", BUSIEST_FILE], target: 4 },
  { name: "status", repository: "wide", args: STATUS, elsewhere: { git: STATUS, jj: STATUS }, target: 1.5 },
  { name: "status-v2", repository: "wide", before: [TO_DIRSTATE_V2], args: STATUS, target: 1.5 },
  {
    name: "update",
    repository: "history",
    args: ["update", "0"],
    target: 2,
    changes: true,
    // Forgetting the recorded times makes status compare every file's contents.
    checks: [["debugrebuilddirstate"], STATUS],
  },
  { name: "verify", repository: "history", args: ["verify"], target: 4 },
  {
    name: "clone",
    repository: "history",
    args: ["clone", "-U", "--pull", ".", "clone"],
    target: 5,
    changes: true,
    checks: [["-R", "clone", "log", "-r", "heads(all())", "-T", "{rev} {node} {phase} {bookmarks}\n"]],
  },
];
