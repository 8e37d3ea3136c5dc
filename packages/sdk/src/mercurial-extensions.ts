// The extensions that ship with Mercurial, other than those that we bundle. People's hgrc files name them.
import type { Program } from "@amalgam/dispatch/session/program";

export const FORMER_EXTENSIONS: Program["formerExtensions"] = {
  bookmarks: {},
  color: {},
  graphlog: { glog: "log --graph" },
  hbisect: {},
  hgcia: {},
  inotify: {},
  interhg: {},
  pager: {},
  parentrevspec: {},
  progress: {},
  purge: {},
  record: {},
  shelve: {},
};

export const ABSENT_EXTENSIONS: Program["absentExtensions"] = {
  absorb: ["absorb"],
  automv: [],
  blackbox: ["blackbox"],
  bugzilla: [],
  censor: ["censor"],
  children: ["children"],
  churn: ["churn"],
  closehead: ["close-head"],
  convert: ["convert"],
  eol: [],
  extdiff: ["extdiff"],
  factotum: [],
  fetch: ["fetch"],
  fix: ["fix"],
  fsmonitor: [],
  githelp: ["githelp"],
  gpg: ["sign", "sigcheck", "sigs"],
  hgk: ["view"],
  highlight: [],
  relink: ["relink"],
  schemes: [],
  show: ["show"],

  zeroconf: [],
};
