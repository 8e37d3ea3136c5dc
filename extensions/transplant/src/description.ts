// A changeset's user, date and message as text: `# NAME VALUE` lines, and then the message.
import { type CommitDate, HgError, type Ui } from "amalgam-hg";

/** Text is in stored form. */
export interface Description {
  readonly user: string;
  readonly date: CommitDate;
  readonly message: string;
}

export function formatDate({ time, offset }: CommitDate): string {
  return `${Math.trunc(time)} ${offset}`;
}

/** @param moreFields Further header lines, without their `# `. */
export function formatDescription(
  ui: Ui,
  { user, date, message }: Description,
  moreFields: readonly string[] = [],
): string {
  const fields = [`User ${user}`, `Date ${formatDate(date)}`, ...moreFields];
  return ui.toLocal(`${fields.map((field) => `# ${field}\n`).join("")}${message}\n`);
}

export function parseDescription(ui: Ui, text: string): Description & { valuesOf(field: string): string[] } {
  const lines = ui.fromLocal(text).replace(/\r\n/g, "\n").replace(/\n$/, "").split("\n");
  // A message can start with "# " too, so only the names that are written here count as fields.
  const isField = (line: string) =>
    /^# (HG changeset patch$|User |Date |Node ID |Parent |Branch )/.test(line);
  const messageStart = [...lines, ""].findIndex((line) => !isField(line));
  const valuesOf = (field: string) =>
    lines
      .slice(0, messageStart)
      .filter((line) => line.startsWith(`# ${field} `))
      .map((line) => line.slice(field.length + 3));
  const user = valuesOf("User").at(-1);
  const date = valuesOf("Date").at(-1);
  if (user === undefined || date === undefined)
    throw new HgError("abort", "filter corrupted changeset (no user or date)");
  const numbers = /^\s*(-?\d+) (-?\d+)\s*$/.exec(date);
  if (!numbers)
    throw new HgError("parse", `invalid date: '${date}'`, {
      hint: "give seconds since 1970, and the offset",
    });
  const message = lines.slice(messageStart).join("\n");
  return { user, date: { time: Number(numbers[1]), offset: Number(numbers[2]) }, message, valuesOf };
}
