import { changesetEntries, type Entries, type Style, type Verbosity } from "./style.ts";

const IDENTITY = { revision: "{rev}", node: "{node}" };

function escaped(expression: string): string {
  return `{${expression}|xmlescape}`;
}

/** An element on a line of its own. */
function element(name: string, content: string | undefined, attributes: Entries = {}): string {
  const start = [name, ...Object.entries(attributes).map(([key, value]) => `${key}="${value}"`)].join(" ");
  return content === undefined ? `<${start} />\\n` : `<${start}>${content}</${name}>\\n`;
}

function layout(verbosity: Verbosity): string {
  const children = [
    "{branches}{bookmarks}{tags}{parents}",
    element("author", escaped("author|person"), { email: escaped("author|email") }),
    element("date", "{date|rfc3339date}"),
    element("msg", escaped("desc"), { "xml:space": "preserve" }),
  ];
  if (verbosity !== "normal")
    children.push(element("paths", "\\n{file_adds}{file_dels}{file_mods}"), "{file_copies}");
  if (verbosity === "debug") children.push("{extras}");
  return element("logentry", `\\n${children.join("")}`, IDENTITY);
}

export function xmlStyle(): Style {
  const names = ["bookmark", "branch", "tag"].map((item) => [item, element(item, escaped(item))] as const);
  const paths = Object.entries({ file_add: "A", file_del: "R", file_mod: "M" }).map(
    ([item, action]) => [item, element("path", escaped(item), { action })] as const,
  );
  return {
    entries: {
      ...Object.fromEntries([...names, ...paths]),
      extra: element("extra", escaped("value"), { key: escaped("key") }),
      parent: element("parent", undefined, IDENTITY),
      start_file_copies: "<copies>\\n",
      file_copy: element("copy", escaped("name"), { source: escaped("source") }),
      end_file_copies: "</copies>\\n",
      ...changesetEntries(["normal", "verbose", "debug"], layout),
      docheader: '<?xml version="1.0"?>\\n<log>\\n',
      docfooter: "</log>\\n",
    },
  };
}
