import { defineCommand } from "amalgam-hg";

export default defineCommand({
  name: "strip",
  summary: "remove changesets and their descendants",
  usage: "[-k] [-f] [-B bookmark] [-r] REV...",
  description: `The changesets are saved as a bundle in .hg/strip-backup, from which 'hg unbundle' brings them back.

If the working copy is on one of them, it must be clean, and is moved to the nearest ancestor that stays.
Stripping changes this repository alone, so a pull can bring the changesets in again.`,
  options: {
    rev: { short: "r", type: "list", valueName: "REV", help: "a changeset to strip" },
    force: { short: "f", type: "boolean", help: "throw away uncommitted changes, which no backup holds" },
    backup: { type: "boolean", default: true, help: "save the changesets in .hg/strip-backup" },
    nobackup: { type: "boolean", advanced: true, help: "the old spelling of --no-backup" },
    keep: { short: "k", type: "boolean", help: "leave the files of the working copy as they are" },
    bookmark: {
      short: "B",
      type: "list",
      valueName: "BOOKMARK",
      help: "strip what only this bookmark leads to, and delete it",
    },
    soft: { type: "boolean", advanced: true, help: "archive instead of removing (not supported)" },
  },
  run({ options, args, runCommand }) {
    return runCommand([
      "debugstrip",
      ...(["force", "nobackup", "keep", "soft"] as const)
        .filter((name) => options[name])
        .map((name) => `--${name}`),
      ...(options.backup ? [] : ["--no-backup"]),
      ...options.bookmark.map((name) => `--bookmark=${name}`),
      ...[...args, ...options.rev].map((revset) => `--rev=${revset}`),
    ]);
  },
});
