// Lines of `COMMIT PARENT[,PARENT]`. A parent is a hash of the source or of the destination.
import { HgError, type Ui } from "amalgam-hg";

export function readSplices(ui: Ui, file: string): Map<string, string[]> {
  const splices = new Map<string, string[]>();
  for (const [index, line] of ui.readTextFile(file).split("\n").entries()) {
    const ids = line.replace(/#.*/, "").match(/[^\s,'"]+/g) ?? [];
    if (ids.length === 0) continue;
    if (ids.length < 2 || ids.length > 3)
      throw new HgError("abort", `syntax error in ${file}(${index + 1}): child parent1[,parent2] expected`);
    const invalid = ids.find((id) => !/^([0-9a-f]{40}|[0-9a-f]{64})$/i.test(id));
    if (invalid) throw new HgError("abort", `splicemap entry ${invalid} is not a valid revision identifier`);
    const [child, ...parents] = ids.map((id) => id.toLowerCase());
    splices.set(child, [...new Set(parents)]);
  }
  return splices;
}
