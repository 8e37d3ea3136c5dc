// Reads a file of patches: exported changesets, mails, a mailbox or a bare diff.

import { toText } from "@amalgam/base/bytes";
import type { Encoding } from "@amalgam/base/encoding";
import { requirePatchable } from "@amalgam/base/size-limits";
import { splitLines, trim, trimStart } from "@amalgam/base/strings";
import { decodeUserFile } from "@amalgam/base/user-files";
import { splitKeepingEnds } from "../lines.ts";
import { contentType, decodedBody, headerText, leafParts, type Mail, parseMail } from "./mail.ts";

/** A diff, and what came with it about the changeset to make. Text is in the local encoding. */
export interface DescribedPatch {
  diff: string;
  message: string;
  user?: string;
  date?: string;
  branch?: string;
  id?: string;
  parents: string[];
  /** Every line of the export header, without its `# `. */
  header?: string[];
}

export const EXPORT_MARK = "# HG changeset patch";
const PATCH_TYPES = ["text/plain", "text/x-diff", "text/x-patch"];
const EXPORT_FIELDS = { User: "user", Date: "date", Branch: "branch", "Node ID": "id" } as const;

/** Unlike other files that people save, a patch can hold NUL bytes. */
export function decodePatchFile(contents: Buffer, name: string): string {
  requirePatchable(name, contents);
  const start = contents.toString("latin1", 0, 4);
  if (start.startsWith("\xef\xbb\xbf")) return toText(contents, 3);
  const isUtf16 = /^(\xff\xfe|\xfe\xff|[^\0]\0[^\0]\0|\0[^\0]\0[^\0])/.test(start);
  return isUtf16 ? decodeUserFile(contents, name) : toText(contents);
}

function isHeaderLine(line: string, afterHeader: boolean): boolean {
  return (afterHeader && /^[ \t]/.test(line)) || /^(?![-+])[^ ]*: /.test(line);
}

/** Starts a new text at each line, after the first, that `startsNext` picks. */
function splitBefore(
  lines: readonly string[],
  startsNext: (line: string, index: number) => boolean,
): string[] {
  const texts = [""];
  lines.forEach((line, index) => {
    if (startsNext(line, index) && index > 0) texts.push("");
    texts[texts.length - 1] += line;
  });
  return texts;
}

function splitExports(lines: readonly string[], firstMark: number): Mail[] {
  let inHeader = true;
  return splitBefore(lines, (line, index) => {
    if (index <= firstMark) return false;
    const startsNext = !inHeader && line.startsWith(EXPORT_MARK);
    inHeader = startsNext || (inHeader && trim(line) !== "");
    return startsNext;
  }).map(parseMail);
}

function splitMailbox(lines: readonly string[], firstMark: number): Mail[] {
  return splitBefore(lines, (line, index) => index > firstMark && line.startsWith("From ")).flatMap((text) =>
    splitSeries(text.slice(text.indexOf("\n") + 1 || text.length)),
  );
}

/** Mails that simply follow one another: each run of header lines starts one. */
function splitAtHeaders(lines: readonly string[], firstDiff: number): Mail[] {
  let inHeader = false;
  return splitBefore(lines, (line, index) => {
    if (index <= firstDiff) return false;
    const wasInHeader = inHeader;
    inHeader = isHeaderLine(line, wasInHeader);
    return inHeader && !wasInHeader && !line.startsWith("Index: ");
  }).map(parseMail);
}

/** A mail for each attached patch, with the sender and subject of the whole. The first gets the covering text. */
function splitAttachments(mail: Mail): Mail[] {
  const headers = mail.headers.filter(([name]) => /^(from|subject|x-mercurial-node)$/i.test(name));
  const mails: Mail[] = [];
  let cover = "";
  for (const part of leafParts(mail).filter((leaf) => PATCH_TYPES.includes(contentType(leaf)))) {
    const body = decodedBody(part);
    if (findDiff(body) >= 0) mails.push({ headers, body: (mails.length === 0 ? cover : "") + body });
    else cover += `${body}\n`;
  }
  return mails;
}

/** The first telling line decides how the patches are separated. */
function splitSeries(text: string): Mail[] {
  const lines = splitKeepingEnds(text);
  let sawHeader = false;
  for (const [index, line] of lines.entries()) {
    if (line.startsWith(EXPORT_MARK)) return splitExports(lines, index);
    if (line.startsWith("From ")) return splitMailbox(lines, index);
    if (/^content-type: /i.test(line)) return splitAttachments(parseMail(text));
    if (line.startsWith("--- ") && sawHeader) return splitAtHeaders(lines, index);
    sawHeader ||= isHeaderLine(line, false);
  }
  return [parseMail(text)];
}

/** Where the first diff starts, or -1. */
function findDiff(text: string): number {
  const starts = [
    text.search(/(?<=^|\n)(?:Index:[ \t]|diff[ \t]-|RCS file: |retrieving revision \d+(?:\.\d+)*\n)/),
  ];
  for (const [first, second] of [
    [/(?<=^|\n)---[ \t]/, /\n\+\+\+[ \t]/],
    [/(?<=^|\n)\*\*\*[ \t]/, /\n---[ \t]/],
  ]) {
    const start = text.search(first);
    if (start >= 0 && second.test(text.slice(start))) starts.push(start);
  }
  const found = starts.filter((start) => start >= 0);
  return found.length > 0 ? Math.min(...found) : -1;
}

function readExportField(patch: DescribedPatch, line: string): void {
  if (line.startsWith("# Parent ")) patch.parents.push(trimStart(line.slice("# Parent ".length)));
  for (const [name, field] of Object.entries(EXPORT_FIELDS)) {
    if (line.startsWith(`# ${name} `)) patch[field] = line.slice(name.length + 3);
  }
}

/** Takes the message and any export header from the text above a diff. Gives whether there was a header. */
function readPreamble(patch: DescribedPatch, preamble: string): boolean {
  let lines = splitLines(preamble);
  const mark = lines.findIndex((line) => line.startsWith(EXPORT_MARK));
  if (mark >= 0) {
    let end = mark + 1;
    for (; lines[end]?.startsWith("# "); end++) readExportField(patch, lines[end]);
    patch.header = lines.slice(mark + 1, end).map((line) => line.slice(2));
    lines = lines.slice(end);
  }
  const cut = lines.indexOf("---", mark >= 0 ? 1 : 0);
  patch.message = (cut < 0 ? lines : lines.slice(0, cut)).map((line) => `${line}\n`).join("");
  return mark >= 0;
}

function describe(mail: Mail, encoding: Encoding): DescribedPatch {
  const header = (name: string) => headerText(mail, name, encoding);
  const patch: DescribedPatch = {
    diff: "",
    message: "",
    parents: [],
    user: header("from"),
    id: header("x-mercurial-node"),
  };
  let subject = header("subject")?.replace(/^\[PATCH[^\]]*\]\s*/, "");
  // This is no mail after all: what looked like headers is the start of the message.
  if (!subject && !patch.user) subject = `${mail.headers.map((field) => field.join(": ")).join("\n")}\n`;
  for (const part of leafParts(mail)) {
    const body = PATCH_TYPES.includes(contentType(part)) ? decodedBody(part) : "";
    const start = findDiff(body);
    if (start < 0) continue;
    if (readPreamble(patch, body.slice(0, start))) subject = undefined;
    patch.diff += body.slice(start) + (body.endsWith("\n") ? "" : "\n");
  }
  if (subject && !patch.message.startsWith(subject)) patch.message = `${subject}\n${patch.message}`;
  return patch;
}

/** The patches in a text, in order. Parts without a diff are left out. */
export function readPatchSeries(text: string, encoding: Encoding): DescribedPatch[] {
  return splitSeries(text)
    .map((mail) => describe(mail, encoding))
    .filter((patch) => patch.diff !== "");
}

/** How a text in which no diff was found seems to have been damaged, if that shows. */
export function whyUnreadable(text: string): string | undefined {
  if (/\x1b\[[\d;]*m(diff|---) /.test(text))
    return "it holds terminal colour codes: make it again with --color=never";
  return /\r\+\+\+ /.test(text) ? "its lines end in CR alone: save it with LF or CRLF" : undefined;
}
