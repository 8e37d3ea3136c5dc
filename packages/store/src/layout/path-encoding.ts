// How a store name such as `data/README.i` becomes a file name that is safe on every file system.
import { toByteString } from "@amalgam/base/bytes";
import { sha1 } from "@amalgam/base/node-id";

/** Each is named after the requirement that introduced it, and includes those before it. */
export type StoreLayout = "basic" | "store" | "fncache" | "dotencode";

const LONGEST_NAME = 120;
const SHORT_FOLDER_LENGTH = 8;
const SHORT_FOLDERS_TOTAL = 68;
const UNSAFE = /[\x00-\x1f\x7e-\xff\\:*?"<>|]/g;
const DEVICE_NAME = /^(?:aux|con|prn|nul|com[1-9]|lpt[1-9])(?:\.|$)/;

function escapeByte(character: string): string {
  return `~${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

/** Keeps a folder named `x.i` apart from the revlog of a file named `x`. */
export function encodeFolders(name: string): string {
  return name.replace(/\.(hg|i|d)\//g, ".$1.hg/");
}

export function decodeFolders(name: string): string {
  return name.replace(/\.(hg|i|d)\.hg\//g, ".$1/");
}

function encodeCase(bytes: string): string {
  return bytes.replace(/[A-Z_]/g, (letter) => `_${letter.toLowerCase()}`).replace(UNSAFE, escapeByte);
}

/** Reverses the encoding of the `store` layout, to one character for each byte. */
export function decodeCase(encoded: string): string {
  return encoded.replace(/_([a-z_])|~([0-9a-f]{2})/g, (_whole, letter?: string, digits = "") =>
    letter ? letter.toUpperCase() : String.fromCharCode(Number.parseInt(digits, 16)),
  );
}

/** Escapes what Windows reserves: device names, and dots and spaces at the ends. */
function encodeSegment(segment: string, layout: StoreLayout): string {
  let encoded = segment;
  if (layout === "dotencode" && /^[. ]/.test(segment)) encoded = escapeByte(segment) + segment.slice(1);
  else if (DEVICE_NAME.test(segment))
    encoded = segment.slice(0, 2) + escapeByte(segment[2]) + segment.slice(3);
  return encoded.replace(/[. ]$/, escapeByte);
}

/** `dh/`, the starts of the folders, as much of the file's name as fits, a hash and the extension. */
function hashedName(name: string, layout: StoreLayout): string {
  const segments = toByteString(name)
    .slice("data/".length)
    .replace(UNSAFE, escapeByte)
    .toLowerCase()
    .split("/")
    .map((segment) => encodeSegment(segment, layout));
  const file = segments.pop() ?? "";
  let folders = "";
  for (const segment of segments) {
    const short = segment.slice(0, SHORT_FOLDER_LENGTH).replace(/[. ]$/, "_");
    if (folders.length + short.length > SHORT_FOLDERS_TOTAL) break;
    folders += `${short}/`;
  }
  const ending = sha1(name) + (/\.[^.]*$/.exec(file.slice(1))?.[0] ?? "");
  const room = LONGEST_NAME - "dh/".length - folders.length - ending.length;
  return `dh/${folders}${file.slice(0, Math.max(room, 0))}${ending}`;
}

/** Names that no layout changes, which most are. */
const PLAIN = /^(?:[a-z0-9-]+\/)*[a-z0-9-][a-z0-9.-]*[a-z0-9]$/;
const MAY_NAME_DEVICE = /(?:^|\/)(?:aux|con|prn|nul|com\d|lpt\d)(?:[./]|$)/;

export function encodeStoreName(name: string, layout: StoreLayout): string {
  if (name.length <= LONGEST_NAME && PLAIN.test(name) && !MAY_NAME_DEVICE.test(name)) return name;
  const withFolders = encodeFolders(name);
  if (layout === "basic") return withFolders;
  const withCase = encodeCase(toByteString(withFolders));
  if (layout === "store") return withCase;
  const encoded = withCase
    .split("/")
    .map((segment) => encodeSegment(segment, layout))
    .join("/");
  return encoded.length > LONGEST_NAME ? hashedName(withFolders, layout) : encoded;
}
