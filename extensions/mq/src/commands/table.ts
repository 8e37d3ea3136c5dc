import type { LazyCommand } from "amalgam-hg";

type Definition = Awaited<ReturnType<LazyCommand["load"]>>["default"];

const ALIASES: Readonly<Record<string, string[]>> = {
  qcommit: ["qci"],
  qdelete: ["qremove", "qrm"],
  qrename: ["qmv"],
};

function from<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, Definition>>,
  ...names: Name[]
): LazyCommand[] {
  return names.map((name) => ({
    name,
    aliases: ALIASES[name],
    load: async () => ({ default: (await load())[name] }),
  }));
}

export const COMMANDS = [
  ...from(() => import("./guards.ts"), "qguard", "qselect"),
  ...from(() => import("./importing.ts"), "qimport"),
  ...from(
    () => import("./listing.ts"),
    "qapplied",
    "qheader",
    "qnext",
    "qprev",
    "qseries",
    "qtop",
    "qunapplied",
  ),
  ...from(() => import("./managing.ts"), "qdelete", "qfinish", "qrename"),
  ...from(() => import("./moving.ts"), "qgoto", "qpop", "qpush"),
  ...from(() => import("./queues.ts"), "qqueue"),
  ...from(() => import("./recording.ts"), "qdiff", "qfold", "qnew", "qrecord", "qrefresh"),
  ...from(() => import("./saving.ts"), "qrestore", "qsave"),
  ...from(() => import("./versioning.ts"), "qclone", "qcommit", "qinit"),
];
