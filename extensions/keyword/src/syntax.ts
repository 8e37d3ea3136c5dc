import { toBytes, toText } from "amalgam-hg";
import type { KeywordMaps } from "./maps.ts";

const DOLLAR = 0x24;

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
  const text = toText(bytes);
  const replaced = text.replace(pattern, (_, name: string) => replacement(name));
  return replaced === text ? contents : toBytes(replaced);
}
