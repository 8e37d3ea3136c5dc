import { sortedText } from "@amalgam/base/bytes";
import { type Fields, RowsField } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import { entryStatus, type MergeEntry, MergeState } from "@amalgam/repo/merge/state/state";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

function notesOn(state: MergeState, path: string): { key: string; value: string | undefined }[] {
  const notes = state.extras.get(path) ?? new Map<string, string>();
  return sortedText(notes.keys()).map((key) => ({ key, value: notes.get(key) }));
}

function entryFields(entry: MergeEntry): Fields {
  if (entry.kind === "path") return { renamed_path: entry.renamedTo, rename_side: entry.origin };
  return {
    local_key: entry.localKey,
    local_path: entry.localPath,
    local_flags: entry.localFlag,
    ancestor_path: entry.ancestorPath,
    ancestor_node: entry.ancestorId,
    other_path: entry.otherPath,
    other_node: entry.otherId,
  };
}

function describeEntry(entry: MergeEntry): string[] {
  if (entry.kind === "path") return [`rename side: ${entry.origin}`, `renamed path: ${entry.renamedTo}`];
  return [
    `local path: ${entry.localPath} (hash ${entry.localKey}, flags "${entry.localFlag}")`,
    `ancestor path: ${entry.ancestorPath} (node ${entry.ancestorId})`,
    `other path: ${entry.otherPath} (node ${entry.otherId})`,
  ];
}

function contentsOf(state: MergeState) {
  const sides = [
    { name: "local", node: state.localId, label: state.labels?.[0] },
    { name: "other", node: state.otherId, label: state.labels?.[1] },
  ];
  const files = state.paths().flatMap((path) => {
    const entry = state.entries.get(path);
    return entry ? { path, entry, notes: notesOn(state, path) } : [];
  });
  const extras = sortedText(state.extras.keys())
    .filter((file) => !state.entries.has(file))
    .flatMap((file) => notesOn(state, file).map((note) => ({ file, ...note })));
  return { commits: state.isActive ? sides : [], files, extras };
}

function describe({ commits, files, extras }: ReturnType<typeof contentsOf>): string {
  const lines = [
    ...commits.map(({ name, label, node }) => `${name}${label ? ` (${label})` : ""}: ${node}`),
    ...files.flatMap(({ path, entry, notes }) => [
      `file: ${path} (state "${entryStatus(entry)}")`,
      ...describeEntry(entry).map((line) => `  ${line}`),
      ...notes.map(({ key, value }) => `  extra: ${key} = ${value}`),
    ]),
    ...extras.map(({ file, key, value }) => `extra: ${file} (${key} = ${value})`),
  ];
  return `${lines.join("\n") || "no merge state found"}\n`;
}

function rows(items: readonly Fields[]): RowsField {
  return new RowsField(items.map((fields) => ({ fields })));
}

export default defineBuiltin({
  summary: "show the saved state of the merge under way",
  description: "With --verbose, also says which of its two files was used.",
  options: {
    style: { type: "string", valueName: "STYLE", advanced: true, help: "format the output with a map file" },
    ...templateOptions,
  },
  run(call) {
    const { repo, ui, options } = call;
    const state = MergeState.read(repo);
    if (state.isOldFormat) {
      const hasBoth = repo.metadata.exists("merge/state2");
      ui.note(hasBoth ? "v1 and v2 states mismatch: using v1\n" : "no version 2 merge state\n");
    } else if (repo.metadata.exists("merge/state2")) ui.note("v1 and v2 states match: using v2\n");
    const contents = contentsOf(state);
    const files = contents.files.map(({ path, entry, notes }) => {
      return { path, state: entryStatus(entry), ...entryFields(entry), extras: rows(notes) };
    });
    const formatter = createFormatter(call, "debugmergestate", options.template || options.style);
    formatter.item(
      { commits: rows(contents.commits), files: rows(files), extras: rows(contents.extras) },
      { plain: describe(contents) },
    );
    formatter.end();
  },
});
