import { toBytes, toText } from "amalgam-hg";
import type { KeywordMaps } from "./maps.ts";

const DOLLAR = 0x24;
/** A file may be longer than a string can be. No keyword spans lines, so it is searched this much at a time. */
const PIECE_SIZE = 1 << 20;

/** Finds `$Name$` and `$Name: value $` in contents. Binary contents have no keywords. */
export class KeywordSyntax {
  private readonly bare: RegExp;
  private readonly expanded: RegExp;

  constructor(private readonly maps: KeywordMaps) {
    const names = [...maps.keys()].map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");
    this.bare = new RegExp(`\\$(${names})\\$`, "g");
    this.expanded = new RegExp(`\\$(${names}): [^$\\n\\r]*? \\$`, "g");
  }

  shrink(contents: Uint8Array): Uint8Array {
    return replace(contents, this.expanded, (name) => `$${name}$`);
  }

  /** `render` is asked only for the keywords that occur. */
  expand(contents: Uint8Array, render: (template: string) => string): Uint8Array {
    return replace(contents, this.bare, (name) => {
      const [firstLine] = render(this.maps.get(name) ?? "").split(/[\r\n]/);
      // A dollar sign would end the keyword early, and the rest would be committed. RCS spells it this way.
      return `$${name}: ${firstLine.replaceAll("$", "\\044")} $`;
    });
  }

  hasKeywords(contents: Uint8Array): boolean {
    return this.expand(this.shrink(contents), () => "") !== contents;
  }
}

/** Gives the very same contents if nothing matches. */
function replace(contents: Uint8Array, pattern: RegExp, replacement: (name: string) => string): Uint8Array {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  if (!bytes.includes(DOLLAR) || bytes.includes(0)) return contents;
  const pieces: Uint8Array[] = [];
  let kept = 0;
  for (let start = bytes.indexOf(DOLLAR); start >= 0; ) {
    const end = bytes.indexOf("\n", start + PIECE_SIZE) + 1 || bytes.length;
    const text = toText(bytes.subarray(start, end));
    const replaced = text.replace(pattern, (_, name: string) => replacement(name));
    if (replaced !== text) {
      pieces.push(bytes.subarray(kept, start), toBytes(replaced));
      kept = end;
    }
    start = bytes.indexOf(DOLLAR, end);
  }
  return pieces.length === 0 ? contents : Buffer.concat([...pieces, bytes.subarray(kept)]);
}
