import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "share",
  summary: "let several working copies use one history",
  description: `'hg share' makes a further working copy without copying the history, and 'hg unshare' makes it independent.

With share.pool set to a folder, 'hg clone' keeps the history there, so that clones of one project fetch only
what is new. share.poolnaming says which clones belong together: "identity" (the default) for those with the
same first changeset, or "remote" for those of the same location.`,
  setup(host) {
    host.commands.add({
      name: "share",
      summary: "make a working copy that uses another repository's history",
      usage: "[-U] [-B] SOURCE [DEST]",
      description: `A commit in either is at once in both. So is a strip or a rollback: if it removes the changeset that the
other working copy is on, that one is left with an unknown parent.`,
      options: {
        noupdate: { short: "U", type: "boolean", help: "check nothing out" },
        bookmarks: { short: "B", type: "boolean", help: "share the bookmarks too" },
        relative: { type: "boolean", help: "record the source by a relative path" },
      },
      arguments: { min: 1, max: 2 },
      repository: "none",
      run({ options, args, runCommand }) {
        const flags = (["noupdate", "bookmarks", "relative"] as const).filter((name) => options[name]);
        return runCommand(["debugshare", ...flags.map((name) => `--${name}`), "--", ...args]);
      },
    });
    host.commands.add({
      name: "unshare",
      summary: "give a share its own copy of the history",
      description:
        "The phases, the obsolescence markers, and any shared bookmarks and settings are copied too.",
      arguments: { max: 0 },
      run: ({ runCommand }) => runCommand(["debugunshare"]),
    });
  },
});
