// Events that an extension fires itself.
import { sortedText } from "@amalgam/base/bytes";
import { toPythonLiteral } from "@amalgam/query/data/python";
import type { History } from "@amalgam/repo/history/history";

/** JSON data as a Python literal on one line. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean")
    return toPythonLiteral(value);
  if (!value) return toPythonLiteral(null);
  const members = new Map(Object.entries(value));
  return `{${sortedText(members.keys())
    .map((key) => `${literal(key)}: ${literal(members.get(key))}`)
    .join(", ")}}`;
}

export function fireEvent(repo: History, name: string, values: Readonly<Record<string, unknown>>): void {
  if (!repo.hooks.observes(name)) return;
  const spelled = (value: unknown) =>
    typeof value === "string" || typeof value === "boolean" ? value : literal(value);
  repo.hooks.ask(
    name,
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, spelled(value)])),
  );
}
