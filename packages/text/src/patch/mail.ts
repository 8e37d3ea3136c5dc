// Just enough of RFC 5322 and MIME to get patches out of mail. Mail libraries turn bodies into Unicode,
// and a patch has to keep its bytes.
import { fromByteString, toByteString, toText } from "@amalgam/base/bytes";
import { Encoding } from "@amalgam/base/encoding";
import { trim } from "@amalgam/base/strings";

export interface Mail {
  /** Names and values, in order. A folded value keeps its line ends. */
  readonly headers: readonly (readonly [string, string])[];
  readonly body: string;
}

const HEADER = /([!-9;-~]+):[ \t]*([^\n]*(?:\n[ \t][^\n]*)*)\n?/y;
const ENCODED_WORD = /=\?([^?\s*]+)[^?\s]*\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi;
const DEEPEST_NESTING = 50;

/** Text that does not start with headers is a mail with only a body. */
export function parseMail(text: string): Mail {
  const pattern = new RegExp(HEADER);
  const headers: [string, string][] = [];
  let end = 0;
  for (let header = pattern.exec(text); header; header = pattern.exec(text)) {
    headers.push([header[1], header[2].replaceAll("\r", "")]);
    end = pattern.lastIndex;
  }
  return { headers, body: text.slice(end).replace(/^\r?\n/, "") };
}

function rawHeader(mail: Mail, name: string): string | undefined {
  return mail.headers.find(([key]) => key.toLowerCase() === name)?.[1];
}

function decodeQuoted(text: string): string {
  return fromByteString(
    toByteString(text).replace(/=(?:([0-9a-f]{2})|[ \t]*\r?\n)/gi, (_, hex?: string) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : "",
    ),
  );
}

function decodeBase64(text: string): string {
  return toText(Buffer.from(text, "base64"));
}

function decodeCharset(text: string, charset: string): string {
  try {
    return new Encoding(charset).fromLocal(text);
  } catch {
    // A wrong or unknown character set: read it as UTF-8 if it is that, and as Latin-1 if not.
    return new Encoding().toLocal(text);
  }
}

/** The value of a header, given by its name in lower case, unfolded and in the local encoding. */
export function headerText(mail: Mail, name: string, encoding: Encoding): string | undefined {
  return rawHeader(mail, name)
    ?.replace(/\n[ \t]+/g, " ")
    .replace(ENCODED_WORD, (_, charset: string, scheme: string, data: string) => {
      const bytes =
        scheme.toLowerCase() === "b" ? decodeBase64(data) : decodeQuoted(data.replaceAll("_", " "));
      return encoding.toLocal(decodeCharset(bytes, charset));
    });
}

export function contentType(mail: Mail): string {
  const type = trim(rawHeader(mail, "content-type")?.split(";")[0] ?? "").toLowerCase();
  return type.includes("/") ? type : "text/plain";
}

export function decodedBody(mail: Mail): string {
  const scheme = trim(rawHeader(mail, "content-transfer-encoding") ?? "").toLowerCase();
  if (scheme === "base64") return decodeBase64(mail.body);
  return scheme === "quoted-printable" ? decodeQuoted(mail.body) : mail.body;
}

function childParts(mail: Mail): Mail[] | undefined {
  const type = contentType(mail);
  if (type === "message/rfc822") return [parseMail(mail.body)];
  const boundary = /;\s*boundary\s*=\s*(?:"([^"]+)"|([^;\s]+))/i.exec(rawHeader(mail, "content-type") ?? "");
  if (!type.startsWith("multipart/") || !boundary) return undefined;
  const parts: Mail[] = [];
  for (const section of `\n${mail.body}`.split(`\n--${boundary[1] ?? boundary[2]}`).slice(1)) {
    if (section.startsWith("--")) break;
    parts.push(parseMail(section.slice(section.indexOf("\n") + 1).replace(/\r$/, "")));
  }
  return parts;
}

/** The parts that hold content, in order. A mail without parts is its own. */
export function leafParts(mail: Mail, depth = 0): Mail[] {
  const children = depth < DEEPEST_NESTING ? childParts(mail) : undefined;
  return children ? children.flatMap((child) => leafParts(child, depth + 1)) : [mail];
}
