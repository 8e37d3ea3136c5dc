import { type Repository, toBytes, type Ui } from "amalgam-hg";
import { type Shelf, Shelves } from "../storage/shelves.ts";

const NAME_COLUMNS = 16;
const AGE_COLUMNS = 12;

function writeColumn(ui: Ui, text: string, label: string, columns: number): void {
  ui.write(text, label);
  ui.write(" ".repeat(Math.max(0, columns - toBytes(text).length)));
}

export function listShelves(
  repo: Repository,
  chosen: readonly Shelf[],
  options: { readonly patch?: boolean; readonly stat?: boolean },
): void {
  const { ui, patches } = repo;
  const shelves = new Shelves(repo);
  const { columns } = ui;
  ui.page("shelve");
  for (const { name, time } of chosen) {
    writeColumn(
      ui,
      name,
      name === chosen[0].name ? "shelve.newest" : "shelve.name",
      ui.quiet ? 0 : NAME_COLUMNS,
    );
    if (ui.quiet) {
      ui.write("\n");
      continue;
    }
    writeColumn(ui, `(${ui.formatAge(time, { abbreviated: true })})`, "shelve.age", AGE_COLUMNS);
    const [header = "", summary = ""] = /^(?:#[^\n]*\n)*([^\n]*)\n?/.exec(shelves.startOfPatch(name)) ?? [];
    const room = ui.formatted ? columns - NAME_COLUMNS - AGE_COLUMNS : Number.POSITIVE_INFINITY;
    ui.write(`${ui.truncate(summary.replace(/[ \t-\r]+$/, ""), room, "...")}\n`);
    if (!options.patch && !options.stat) continue;
    const rest = shelves.patch(name).subarray(toBytes(header).length);
    if (options.patch) patches.print(rest);
    if (options.stat) patches.printStat(rest, `the patch of ${name}`);
  }
}
