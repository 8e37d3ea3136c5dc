import { HgError } from "@amalgam/base/errors";
import { splitLines, trimEnd } from "@amalgam/base/strings";

interface Located {
  /** Counted from 1. */
  readonly line: number;
}

export interface Assignment extends Located {
  readonly kind: "set";
  readonly section: string;
  readonly name: string;
  /** Continuation lines are joined with line feeds. */
  value: string;
  lastLine: number;
}

export type Statement =
  | Assignment
  | (Located & { readonly kind: "section"; readonly section: string })
  | (Located & { readonly kind: "unset"; readonly section: string; readonly name: string })
  | (Located & { readonly kind: "include"; readonly path: string });

// White space is spelled out, because `\s` matches more than Mercurial's does. The no-break space is added where
// it would otherwise end up in a name, since text that is pasted from a web page often has it.
const SECTION = /^\[([^[]+)\]/;
const ITEM = /^([^= \t-\r][^=]*?)[ \t-\r\u00a0]*=[ \t-\r\u00a0]*(.*)/s;
const CONTINUATION = /^[ \t-\r\u00a0]+(.+)/s;
const COMMENT = /^[;#]/;
const UNSET = /^%unset[ \t-\r]+([^ \t-\r]+)/;
const INCLUDE = /^%include[ \t-\r]+(.+)/s;

function parseLine(text: string, line: number, section: string): Statement | undefined {
  const include = INCLUDE.exec(text);
  if (include) return { kind: "include", line, path: include[1] };
  const header = SECTION.exec(text);
  if (header) return { kind: "section", line, section: header[1] };
  const item = ITEM.exec(text);
  if (item) return { kind: "set", line, lastLine: line, section, name: item[1], value: item[2] };
  const unset = UNSET.exec(text);
  return unset ? { kind: "unset", line, section, name: unset[1] } : undefined;
}

/** The statements of one hgrc file, in order. `file` names it in errors. */
export function parseHgrc(text: string, file: string): Statement[] {
  const statements: Statement[] = [];
  let section = "";
  let open: Assignment | undefined;
  for (const [index, content] of splitLines(text).map(trimEnd).entries()) {
    const line = index + 1;
    if (COMMENT.test(content)) continue;
    const continuation = CONTINUATION.exec(content);
    if (open && continuation) {
      open.value += `\n${continuation[1]}`;
      open.lastLine = line;
      continue;
    }
    open = undefined;
    if (content === "") continue;
    const statement = parseLine(content, line, section);
    if (!statement) {
      const message = content.startsWith(" ") ? `unexpected leading whitespace: ${content}` : content;
      throw new HgError("config", message, { location: `${file}:${line}` });
    }
    if (statement.kind === "section") section = statement.section;
    if (statement.kind === "set") open = statement;
    statements.push(statement);
  }
  return statements;
}
