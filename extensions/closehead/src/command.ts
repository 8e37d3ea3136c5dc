import { defineCommand, HgError } from "amalgam-hg";

export default defineCommand({
  name: "close-head",
  summary: "close heads without checking them out",
  usage: "[OPTION]... [REV]...",
  description: `Gives each head a child that closes its branch, as 'hg commit --close-branch' would there. The working copy
and the bookmarks stay. A message is required, and either all of the heads are closed or none.`,
  options: {
    message: { short: "m", type: "string", valueName: "TEXT", help: "the message of each closing changeset" },
    logfile: { short: "l", type: "string", valueName: "FILE", help: "take the message from this file" },
    date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
    user: { short: "u", type: "string", valueName: "USER", help: "the user to record" },
    rev: { short: "r", type: "list", valueName: "REV", help: "a head to close" },
  },
  run({ repo, options, args }) {
    repo.withLock(() => {
      const heads = repo.revs([...args, ...options.rev]);
      if (heads.length === 0) throw new HgError("abort", "no revisions specified");
      const open = new Set(repo.query`head() and not closed()`.map(({ id }) => id));
      const other = heads.find(({ id }) => !open.has(id));
      if (other) throw new HgError("abort", `revision is not an open head: ${other.rev}`);
      const description = repo.parseCommitFlags(options);
      if (description.message.trim() === "")
        throw new HgError("abort", "no commit message specified with -l or -m");
      repo.transaction("commit", () => {
        for (const head of heads) {
          const closing = { ...description, parents: [head], files: new Map(), extra: { close: "1" } };
          repo.createChangeset(closing, { announce: false });
        }
      });
    });
  },
});
