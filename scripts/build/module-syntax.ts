// Takes the import and re-export statements out of a module's source. The formatter keeps them regular, and
// whatever is not understood here stays in the code, where it fails the build.

/** A name that another module exports, or `*` for all of them as an object. */
export interface Binding {
  readonly specifier: string;
  readonly name: string;
}

export interface ModuleSyntax {
  /** The rest of the source, with every line still at its number. */
  readonly body: string;
  /** By local name. */
  readonly imports: Map<string, Binding>;
  /** The local name for each name in an `export { … }` list. */
  readonly listedExports: Map<string, string>;
  /** The specifiers of `export * from`. */
  readonly forwarded: string[];
}

const LEADING_IMPORT = /((?:\s|\/\/.*\n|\/\*[^*]*\*+(?:[^/*][^*]*\*+)*\/)*)import ([^;"]+) from "([^"]+)";/gy;
const EXPORT_ALL = /^export \* from "([^"]+)";/gm;
const EXPORT_LIST = /^export (\{[^}]*\})(?: from "([^"]+)")?;/gm;

/** The pairs of `a as b, c`, without the types. */
export function renamings(list: string): [from: string, to: string][] {
  return list
    .split(",")
    .map((item) => item.trim())
    .filter((item) => item !== "" && !item.startsWith("type "))
    .map((item) => {
      const [from, to = from] = item.split(" as ");
      return [from, to];
    });
}

function blank(text: string): string {
  return text.replace(/[^\n]/g, "");
}

export function parseModule(source: string): ModuleSyntax {
  const imports = new Map<string, Binding>();
  const listedExports = new Map<string, string>();
  const forwarded: string[] = [];
  const body = source
    .replace(LEADING_IMPORT, (statement, _comments, clause: string, specifier: string) => {
      const [outside, inside = ""] = clause.startsWith("type ") ? [""] : clause.split(/[{}]/);
      for (const [name, local] of renamings(outside)) {
        imports.set(local, { specifier, name: name === "*" ? name : "default" });
      }
      for (const [name, local] of renamings(inside)) imports.set(local, { specifier, name });
      return blank(statement);
    })
    .replace(EXPORT_ALL, (_statement, specifier: string) => {
      forwarded.push(specifier);
      return "";
    })
    .replace(EXPORT_LIST, (statement, list: string, specifier: string | undefined) => {
      for (const [name, exported] of renamings(list.slice(1, -1))) {
        const local = specifier ? `reexported$${exported}` : name;
        if (specifier) imports.set(local, { specifier, name });
        listedExports.set(exported, local);
      }
      return blank(statement);
    });
  return { body, imports, listedExports, forwarded };
}
