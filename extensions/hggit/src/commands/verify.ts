import { type Changeset, defineCommand, HgError, toText } from "amalgam-hg";
import { flagOf } from "../conversion/import.ts";
import { SOURCES, STATE, submodulesOf } from "../formats/submodules.ts";
import { compareBytes } from "../formats/text.ts";
import { describeObjects, objectId, readTree, SUBMODULE_MODE, type TreeEntry } from "../git/objects.ts";
import { Mirror } from "../mirror/mirror.ts";

function differences(changeset: Changeset, tree: ReadonlyMap<string, TreeEntry>): string[] {
  const links = submodulesOf(changeset, true);
  const paths = new Set([...changeset.paths(), ...submodulesOf(changeset, false).keys(), ...tree.keys()]);
  for (const path of [SOURCES, STATE]) paths.delete(path);
  return [...paths].sort(compareBytes).flatMap((path) => {
    const [file, entry] = [changeset.file(path), tree.get(path)];
    if (!entry) return `file found in hg but not git: ${path}`;
    if (!file && !links.has(path)) return `file found in git but not hg: ${path}`;
    const id = file && entry.mode !== SUBMODULE_MODE ? objectId("blob", file.read()) : links.get(path);
    const flags = `file has different flags: ${path} (hg '${file?.flag}', git '${flagOf(entry.mode)}')`;
    return [
      ...(file && file.flag !== flagOf(entry.mode) ? [flags] : []),
      ...(id === entry.id ? [] : [`difference in: ${path}`]),
    ];
  });
}

export default defineCommand({
  name: "gverify",
  summary: "compare a changeset's files with those of its Git commit",
  usage: "[-r REV]",
  description: "Exits with 1 if they differ.",
  options: {
    rev: {
      short: "r",
      type: "string",
      valueName: "REV",
      help: "the changeset, instead of the working copy's parent",
    },
    fsck: { short: "c", type: "boolean", help: "have Git check its whole repository too" },
  },
  arguments: { max: 0 },
  run({ repo, ui, options }) {
    const mirror = new Mirror(repo);
    const changeset = repo.changeset(options.rev || ".");
    const commit = mirror.map.commitOf(changeset.id);
    if (!commit) {
      throw new HgError("abort", `no git commit found for rev ${changeset.shortId}`, {
        hint: "run 'hg gexport' to make one",
      });
    }
    if (options.fsck) {
      const { exitCode, output, errors } = mirror.git.attempt(["fsck", "--no-dangling", "--no-progress"]);
      if (exitCode !== 0) {
        ui.warn(toText(errors) + toText(output));
        throw new HgError("abort", "git repository is corrupt!");
      }
    }
    if (!describeObjects(mirror.git, [commit]).has(commit))
      throw new HgError("abort", `git equivalent ${commit} for rev ${changeset.shortId} not found!`);
    ui.status(`verifying rev ${changeset.shortId} against git commit ${commit}\n`);
    const found = differences(changeset, readTree(mirror.git, commit));
    for (const line of found) ui.write(`${line}\n`);
    return found.length > 0 ? 1 : 0;
  },
});
