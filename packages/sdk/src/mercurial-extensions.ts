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

/** With their commands. No package of such a name is looked for, since it would be something else. */
export const ABSENT_EXTENSIONS: Program["absentExtensions"] = {
  beautifygraph: [],
  blackbox: ["blackbox"],
  bookflow: [],
  bugzilla: [],
  censor: ["censor"],
  commitextras: [],
  factotum: [],
  fastannotate: ["fastannotate"],
  fastexport: ["fastexport"],
  fsmonitor: [],
  githelp: ["githelp"],
  hgk: ["view"],
  highlight: [],
  hooklib: [],
  logtoprocess: [],
  phabricator: ["phabimport", "phabread", "phabsend", "phabupdate"],
  releasenotes: ["releasenotes"],
  relink: ["relink"],
  remotefilelog: ["gc", "prefetch", "repack"],
  win32mbcs: [],
  win32text: [],
  zeroconf: [],
};
