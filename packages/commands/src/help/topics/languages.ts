import { compareText } from "@amalgam/base/bytes";
import { splitOnce } from "@amalgam/base/strings";
import type { Session } from "@amalgam/dispatch/session/session";
import { PREDICATES } from "@amalgam/query/fileset/predicates";
import { documentedPredicates } from "@amalgam/query/revset/predicates/table";
import { type Description, templateDescriptions } from "@amalgam/query/template/descriptions";
import { entries, type Topic } from "./topic.ts";

const revisions = `
A changeset is named by its number, by a unique start of its hash, or by a bookmark, tag or branch. A dot is the
working copy's parent, tip the newest changeset, and null the one before the first. -1 counts from the end.

Wherever revisions are wanted you can write a revset, which selects any number of them. Quote names that have
unusual characters. A name or text to match is exact, unless it starts with re: for a regular expression.

  hg log -r 'draft() and user(alice)'
  hg log -r '1.0::1.1 and file("src/**")'
  hg log -r 'sort(heads(all()), -date)'

# Operators

x and y, x & y :: In both.
x or y, x | y, x + y :: In either.
not x, !x :: Not in x.
x - y :: In x and not in y.
x::y, x..y :: Descendants of x that are ancestors of y, the ends included. Either end can be left out.
x:y :: By number, from x to y.
x % y :: Ancestors of x that are not ancestors of y.
x^, x^2 :: The first parent, the second parent.
x~n :: The first parent, n times over.
x ## y :: Two names or strings joined, for use in aliases.

# Predicates
`;

const templating = `
-T formats a command's output. Its value is a template, a style (default, compact, changelog, status, phases,
bisect, xml, json, cbor), a name from [templates], or a map file.

Text in braces is an expression, and the rest is copied, with \\n and \\t understood:

  hg log -T '{rev} {author|user} {date|shortdate} {desc|firstline}\\n'
  hg log -T '{files % "  {file}\\n"}'
  hg log -T '{if(tags, "tagged {tags}\\n")}'

x|f passes a value through a filter, list % "text" expands the text for each item, and a.b takes a member. Whole
numbers have + - * and /. [templatealias] defines keywords and functions of your own.
`;

const filesets = `
A file pattern that starts with set: selects files by their properties. It combines patterns and predicates with
and (&), or (| or +), not (!), - and parentheses. Quote a pattern that has unusual characters.

  hg files 'set:**.c and size(">100k")'
  hg revert 'set:modified() and not grep(KEEP)'

# Predicates
`;

/** An extension's help may start with its signature, as in `name(set): meaning`. */
function signed({ name, help }: { readonly name: string; readonly help: string }): Description {
  const [start, meaning] = splitOnce(help, "): ");
  return meaning !== undefined && start.startsWith(`${name}(`)
    ? [`${start})`, meaning]
    : [`${name}(...)`, help];
}

function revsetEntries({ plugins }: Session): string {
  const all = new Map<string, Description>();
  for (const [name, { signature, help = "" }] of documentedPredicates())
    all.set(name, [`${name}(${signature})`, help]);
  for (const predicate of plugins.registry.languages.predicates) all.set(predicate.name, signed(predicate));
  return entries([...all].sort(([left], [right]) => compareText(left, right)).map(([, entry]) => entry));
}

function templateEntries({ plugins }: Session): string {
  const kinds = Object.entries(templateDescriptions()) as [
    keyof ReturnType<typeof templateDescriptions>,
    Description[],
  ][];
  const sections = kinds.map(([kind, builtIn]) => {
    const added = plugins.registry.languages[kind].map(
      (word): Description => (kind === "functions" ? signed(word) : [word.name, word.help]),
    );
    return `# ${kind[0].toUpperCase()}${kind.slice(1)}\n\n${entries([...builtIn, ...added])}`;
  });
  return sections.join("\n\n");
}

function filesetEntries({ plugins }: Session): string {
  const all = [...PREDICATES].map(([name, { help }]) => ({ name, help }));
  return entries([...all, ...plugins.registry.languages.filesets].map(signed));
}

export const LANGUAGE_TOPICS: readonly Topic[] = [
  {
    names: ["revisions", "revs", "revsets", "revset", "multirevs", "mrevs"],
    title: "Naming revisions",
    text: (session) => `${revisions}\n${revsetEntries(session)}`,
  },
  {
    names: ["templating", "templates", "template", "style"],
    title: "Templates",
    text: (session) => `${templating}\n${templateEntries(session)}`,
  },
  {
    names: ["filesets", "fileset"],
    title: "Selecting files by their properties",
    text: (session) => `${filesets}\n${filesetEntries(session)}`,
  },
];
