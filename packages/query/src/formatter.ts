import type { Encoding } from "@amalgam/base/encoding";
import { CBOR_STREAM_END, CBOR_STREAM_START, toCbor } from "./data/cbor.ts";
import { type Data, dataOfFields, sortedEntries } from "./data/data.ts";
import type { Fields } from "./data/fields.ts";
import { toJson } from "./data/json.ts";
import { toPickle, toPythonLiteral } from "./data/python.ts";
import { chooseTemplate, type DataFormat, type TemplateChoice } from "./template/choice.ts";
import type { TemplateContext } from "./template/templater.ts";

/** A command's call has this shape. */
export type FormatterContext = TemplateContext;

export interface ItemOptions {
  /** What is shown without `-T`: text, or a function that writes it. */
  readonly plain?: string | (() => void);
  /** The revision that template keywords such as `{desc}` speak of. With a `path` field, `{size}` works too. */
  readonly rev?: number;
}

/** Shows a command's results plainly, as JSON or CBOR, or through a template. */
export interface Formatter {
  /** Whether there is no `-T`. Other output shows full hashes and every field, whatever the verbosity. */
  readonly isPlain: boolean;
  /** Whether the template names this field, for those that are left out unless asked for. */
  wants(field: string): boolean;
  item(fields: Fields, options?: ItemOptions): void;
  /** Closes the list. It must be called, even if there were no items. */
  end(): void;
}

type Write = (text: string) => void;

/** The text before the items, that of each one, and the text after them. */
interface Framing {
  readonly start: string;
  item(data: ReadonlyMap<string, Data>, index: number): string;
  end(): string;
}

function framingOf(format: DataFormat, topic: string, encoding: Encoding): Framing {
  if (format === "cbor") return { start: CBOR_STREAM_START, item: toCbor, end: () => CBOR_STREAM_END };
  if (format === "debug") {
    return {
      start: `${topic} = [\n`,
      item: (data) => `    ${toPythonLiteral(data, "    ")},\n`,
      end: () => "]\n",
    };
  }
  if (format === "pickle") {
    const items: Data[] = [];
    const collect = (data: Data) => {
      items.push(data);
      return "";
    };
    return { start: "", item: collect, end: () => toPickle(items) };
  }
  return {
    start: "[",
    item(data, index) {
      const members = sortedEntries(data).map(([key, value]) => `  "${key}": ${toJson(value, encoding)}`);
      return `${index > 0 ? "," : ""}\n {\n${members.join(",\n")}\n }`;
    },
    end: () => "\n]\n",
  };
}

function dataFormatter(framing: Framing, write: Write): Formatter {
  let index = 0;
  write(framing.start);
  return {
    isPlain: false,
    wants: () => false,
    item: (fields) => write(framing.item(dataOfFields(fields), index++)),
    end: () => write(framing.end()),
  };
}

function templateFormatter(choice: TemplateChoice, write: Write): Formatter {
  const { templater } = choice;
  const part = (name: "docheader" | "separator" | "docfooter") =>
    choice.part(name)?.(templater.scope()) ?? "";
  let index = 0;
  write(part("docheader"));
  return {
    isPlain: false,
    wants: (field) => choice.keywords.has(field),
    item(fields, { rev } = {}) {
      const separator = index > 0 ? part("separator") : "";
      write(separator + choice.item(templater.scope({ fields, rev }, undefined, index++)));
    },
    end: () => write(part("docfooter")),
  };
}

/**
 * @param topic The entry to use from a style, usually the command's name.
 * @param template The value of `-T`.
 * @param write Where output goes, if not to the user. A `plain` function does its own writing.
 */
export function createFormatter(
  context: FormatterContext,
  topic: string,
  template: string | undefined,
  write: Write = (text) => context.ui.write(text),
): Formatter {
  const { ui, config } = context;
  const configured = ["debug", "json"].find((format) => config.boolean("ui", `format${format}`));
  const value = template || configured;
  const choice = value ? chooseTemplate(context, topic, value) : undefined;
  if (typeof choice === "string") return dataFormatter(framingOf(choice, topic, ui.encoding), write);
  if (choice) return templateFormatter(choice, write);
  return {
    isPlain: true,
    wants: () => false,
    item: (_, { plain } = {}) => (typeof plain === "string" ? write(plain) : plain?.()),
    end() {},
  };
}
