import { defineCommand, platform, toBytes } from "amalgam-hg";
import { Expander } from "./expander.ts";
import { patternOptions, statusOfSelection } from "./selection.ts";

export default defineCommand({
  name: "kwfiles",
  summary: "list the files whose keywords are expanded",
  description: `With --all or --verbose, each file has a letter:

    K  keywords are expanded
    !  the same, but the file is missing
    k  they would be, if the file were tracked
    I  left alone
    i  left alone, and not tracked`,
  usage: "[OPTION]... [FILE]...",
  options: {
    all: { short: "A", type: "boolean", help: "list every file" },
    ignore: { short: "i", type: "boolean", help: "list the files that are left alone" },
    unknown: { short: "u", type: "boolean", help: "list files that are not tracked instead" },
    ...patternOptions,
  },
  run(call) {
    const { repo, ui, args, options } = call;
    const { modified, added, clean, deleted, unknown } = statusOfSelection(
      call,
      options.unknown || options.all,
    );
    const tracked = options.unknown && !options.all ? [] : [...modified, ...added, ...clean];
    const expander = new Expander(repo);
    const isLink = (path: string) => platform.files.info(`${repo.root}/${path}`)?.kind === "link";
    const isCovered = (path: string) => expander.covers(path) && !isLink(path);
    const list = (letter: string, state: string, paths: readonly string[], covered: boolean) => {
      if (!options.all && covered === Boolean(options.ignore)) return;
      const label = `kwfiles.${state}`;
      const sorted = paths.toSorted((left, right) => Buffer.compare(toBytes(left), toBytes(right)));
      for (const path of sorted.filter((candidate) => isCovered(candidate) === covered)) {
        if (options.all || ui.verbose) ui.write(`${letter} `, label);
        ui.write(
          `${args.length > 0 ? platform.paths.relative(ui.cwd, `${repo.root}/${path}`) : path}\n`,
          label,
        );
      }
    };
    list("K", "enabled", tracked, true);
    list("!", "deleted", deleted, true);
    list("k", "enabledunknown", unknown, true);
    list("I", "ignored", tracked, false);
    list("i", "ignoredunknown", unknown, false);
  },
});
