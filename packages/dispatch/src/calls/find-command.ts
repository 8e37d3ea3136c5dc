// What the name on a command line stands for. An abbreviation means what it does in Mercurial: the commands that
// we lack still count, and those that only we have built in give way.
import { AmbiguousCommand, CommandTable, type Named, UnknownCommand } from "@amalgam/core/host/command-table";
import { enabledExtensions } from "@amalgam/core/loader/enabled";
import { BUILT_IN, type Plugins } from "../session/plugins.ts";
import type { Program } from "../session/program.ts";
import { Alias, type Invocable, invocables } from "./aliases.ts";

export function findCommand(program: Program, plugins: Plugins, typed: string): Invocable {
  const { config } = plugins;
  const ours = invocables(plugins);
  if (ours.get(typed) || config.boolean("ui", "strict")) return ours.find(typed, true);
  const enabled = enabledExtensions(config).map(({ name }) => name);
  const theirs = [
    ...program.mercurial.commands(),
    ...enabled.flatMap((name) => program.absentExtensions[name] ?? []),
  ];
  // Some that are built in here are extensions of the same name there.
  const isOnlyOurs = (entry: Invocable) =>
    !(entry instanceof Alias) &&
    entry.extension === BUILT_IN &&
    ![...theirs, ...enabled].includes(entry.name);
  const table = new CommandTable<Named>();
  for (const name of theirs) table.add({ name, aliases: [name.replaceAll("-", "")] });
  for (const entry of ours.entries()) {
    const names = [entry.name, ...entry.aliases].filter((name) => ours.get(name) === entry);
    if (!isOnlyOurs(entry)) table.add({ name: names[0], aliases: names.slice(1) });
  }
  const names = table.get(typed) ? [typed] : [...table.matching(typed).keys()];
  if (names.length === 0) return ours.find(typed);
  if (names.length > 1) throw new AmbiguousCommand(typed, names.sort());
  const found = ours.get(names[0]);
  if (!found) throw new UnknownCommand(names[0]);
  return found;
}
