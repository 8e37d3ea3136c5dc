// Markup is made only by the `html` tag, which escapes every value that is not markup already.

const SPECIAL = /[&<>"'\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
const CONTROL_PICTURES = 0x2400;

class Markup {
  constructor(readonly source: string) {}
}

export type Html = Markup;

/** `false` and `undefined` stand for nothing, so that `condition && html`…`` works. */
export type Content = Html | string | number | false | undefined | readonly Content[];

/** XML cannot hold control characters at all, so they become their pictures. */
function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  return ENTITIES[character] ?? (code < 0x20 ? String.fromCharCode(CONTROL_PICTURES + code) : "\ufffd");
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "string") return content.replace(SPECIAL, escapeCharacter);
  if (typeof content === "number") return String(content);
  let source = "";
  for (const part of content || []) source += sourceOf(part);
  return source;
}

/** For HTML and XML. A value is safe between elements and inside a quoted attribute. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Html {
  let source = parts[0];
  for (let index = 0; index < values.length; index++) source += sourceOf(values[index]) + parts[index + 1];
  return new Markup(source);
}

/** Takes text as markup. Only for what was made from escaped text by code or settings that we trust. */
export function trustedHtml(source: string): Html {
  return new Markup(source);
}

export function joined(items: readonly Content[], separator: Content): Content {
  return items.map((item, index) => (index === 0 ? item : [separator, item]));
}
