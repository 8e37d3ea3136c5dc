// A changeset's text has these lines: the manifest's id; the user; `time offset [extras]`; one for each
// changed file; an empty one; and then the description. Extras are escaped `key:value`, joined by NUL.

import { fromByteString, sortedText, toByteString, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { BACKSLASH_ESCAPES, splitLines, trim, trimEnd } from "@amalgam/base/strings";
import type { RevlogContext } from "./revlog/context.ts";
import { ReadAhead } from "./revlog/read-ahead.ts";
import { Revlog } from "./revlog/revlog.ts";
import type { RevlogIndex } from "./revlog/revlog-index.ts";
import type { Transaction } from "./transaction/transaction.ts";

export interface ChangesetFields {
  readonly manifest: NodeId;
  readonly user: string;
  readonly date: { readonly time: number; readonly offset: number };
  /** When read, it always has `branch`. */
  readonly extra: ReadonlyMap<string, string>;
  readonly files: readonly string[];
  readonly description: string;
}

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\0": "\\0" };

/** Early versions of Mercurial wrote every escape of a Python string, so all of those are read. */
function unescapeExtra(text: string): string {
  if (!text.includes("\\")) return text;
  const bytes = toByteString(text).replace(/\\(x[0-9a-fA-F]{2}|[1-3][0-7]{2}|.)/gs, (whole, code: string) => {
    if (code === "0") return "\0";
    if (code.length === 1) return BACKSLASH_ESCAPES[code] ?? whole;
    return String.fromCharCode(
      code[0] === "x" ? Number.parseInt(code.slice(1), 16) : Number.parseInt(code, 8),
    );
  });
  return fromByteString(bytes);
}

function formatExtra(extra: ReadonlyMap<string, string>): string {
  const branch = extra.get("branch");
  if (branch === "." || branch === "null" || branch === "tip") {
    throw new HgError("storage", `the name '${branch}' is reserved`);
  }
  return sortedText(extra.keys())
    .filter((key) => key !== "branch" || (branch !== "default" && branch !== ""))
    .map((key) => `${key}:${extra.get(key)}`.replace(/[\\\n\r\0]/g, (character) => ESCAPES[character]))
    .join("\0");
}

/** A description as it is stored: no space at the ends of lines, and no empty lines around it. */
export function normalizeDescription(description: string): string {
  const lines = splitLines(description).map(trimEnd);
  while (lines.at(-1) === "") lines.pop();
  return lines
    .slice(
      Math.max(
        lines.findIndex((line) => line !== ""),
        0,
      ),
    )
    .join("\n");
}

export function formatChangeset(fields: ChangesetFields): Buffer {
  const user = trim(fields.user);
  if (user === "") throw new HgError("storage", "empty username");
  if (user.includes("\n")) {
    throw new HgError("storage", `username '${user.replaceAll("\n", "\\n")}' contains a newline`);
  }
  const extra = formatExtra(fields.extra);
  const date = `${Math.trunc(fields.date.time)} ${fields.date.offset}${extra && ` ${extra}`}`;
  const files = sortedText(fields.files).map((path) => `${path}\n`);
  return toBytes(
    `${fields.manifest}\n${user}\n${date}\n${files.join("")}\n${normalizeDescription(fields.description)}`,
  );
}

const NULL_TEXT = `${NULL_ID}\n\n0 0\n\n`;

/** A stored changeset, whose fields are cut from its text when they are asked for. */
export class ChangelogEntry implements ChangesetFields {
  private readonly userStart: number;
  private readonly dateStart: number;
  private readonly dateEnd: number;
  private readonly filesEnd: number;
  readonly text: string;

  constructor(stored: string) {
    const text = stored || NULL_TEXT;
    this.text = text;
    this.userStart = text.indexOf("\n") + 1;
    this.dateStart = text.indexOf("\n", this.userStart) + 1;
    this.dateEnd = text.indexOf("\n", this.dateStart);
    this.filesEnd = text.indexOf("\n\n", this.dateEnd);
    if (this.dateStart === 0 || this.dateEnd < 0 || this.filesEnd < 0) {
      throw new HgError("storage", "changeset text is malformed");
    }
  }

  get manifest(): NodeId {
    return this.text.slice(0, this.userStart - 1);
  }

  get user(): string {
    return this.text.slice(this.userStart, this.dateStart - 1);
  }

  get date(): { time: number; offset: number } {
    const timeEnd = this.fieldEnd(this.dateStart);
    const time = Number(this.text.slice(this.dateStart, timeEnd));
    const offset = Number(this.text.slice(timeEnd + 1, this.fieldEnd(timeEnd + 1)));
    // Some converters wrote offsets that are not numbers.
    return { time: time || 0, offset: Number.isInteger(offset) ? offset : 0 };
  }

  get extra(): Map<string, string> {
    const extra = new Map([["branch", "default"]]);
    for (const item of this.extraText().split("\0")) {
      const text = unescapeExtra(item);
      const separator = text.indexOf(":");
      if (separator >= 0) extra.set(text.slice(0, separator), text.slice(separator + 1));
    }
    return extra;
  }

  get branch(): string {
    return (this.extraText().includes("branch:") && this.extra.get("branch")) || "default";
  }

  get closesBranch(): boolean {
    return this.extraText().includes("close:") && this.extra.has("close");
  }

  get files(): string[] {
    return this.filesEnd === this.dateEnd ? [] : this.text.slice(this.dateEnd + 1, this.filesEnd).split("\n");
  }

  get description(): string {
    return this.text.slice(this.filesEnd + 2);
  }

  private extraText(): string {
    return this.text.slice(this.fieldEnd(this.fieldEnd(this.dateStart) + 1) + 1, this.dateEnd);
  }

  /** The next space in the line of the date, or the end of that line. */
  private fieldEnd(start: number): number {
    const { text, dateEnd } = this;
    let end = start;
    while (end < dateEnd && text.charCodeAt(end) !== 0x20) end++;
    return end;
  }
}

/** Every changeset. Other processes see new ones only once their transaction closes. */
export class Changelog extends Revlog {
  /** What was read, from the index as it was then. Filters and templates ask for a changeset several times in a row. */
  private recent: { index: RevlogIndex; ahead: ReadAhead; rev: number; entry?: ChangelogEntry } | undefined;

  constructor(context: RevlogContext) {
    super(context, "00changelog", { kind: "changelog" });
  }

  entry(rev: number): ChangelogEntry {
    const { index } = this;
    if (this.recent?.index !== index)
      this.recent = { index, ahead: new ReadAhead(this.parts.files, this.context), rev };
    const { recent } = this;
    if (recent.rev !== rev || !recent.entry) {
      recent.entry = new ChangelogEntry(recent.ahead.text(rev) ?? toText(this.read(rev)));
      recent.rev = rev;
    }
    return recent.entry;
  }

  /** Adds a changeset, unless the very same one exists. Its revision is `length` before the call. */
  addChangeset(
    changeset: ChangesetFields & { readonly parent1: NodeId; readonly parent2: NodeId },
    transaction: Transaction,
  ): NodeId {
    const { parent1, parent2 } = changeset;
    return this.add(
      { text: formatChangeset(changeset), parent1, parent2, linkRev: this.length },
      transaction,
    );
  }
}
