import { HgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";

export interface DagNode {
  /** Positions in the list of nodes, or the null revision. */
  readonly parents: readonly number[];
  readonly branch: string;
}

export interface Dag {
  readonly nodes: readonly DagNode[];
  readonly labels: readonly (readonly [name: string, position: number])[];
}

const WORD = String.raw`(?:"(?:[^"\\]|\\.)*"|[a-zA-Z0-9]*)`;
const ELEMENT = String.raw`\s+|#.*|[.$]|\+\d+|[<:@]${WORD}|(?:\*${WORD}|(?=/))(?:/${WORD})*`;

function unquoted(word: string): string {
  return word.startsWith('"') ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word;
}

function* elementsOf(text: string): Iterable<string> {
  const pattern = new RegExp(ELEMENT, "y");
  while (pattern.lastIndex < text.length) {
    const at = pattern.lastIndex;
    const element = pattern.exec(text)?.[0];
    if (!element)
      throw new HgError("abort", `invalid character in dag description: ${text.slice(at, at + 10)}...`);
    yield element;
  }
}

/** Reads the notation that `hg debugbuilddag` describes. */
export function parseDag(text: string): Dag {
  const nodes: DagNode[] = [];
  const labels: [string, number][] = [];
  let current = NULL_REV;
  let branch = "default";
  const add = (parents: readonly number[]) => {
    current = nodes.push({ parents, branch }) - 1;
  };
  const resolve = (word: string) => {
    if (word === "") return current;
    const position = /^\d/.test(word)
      ? nodes.length - Number(word)
      : labels.findLast(([name]) => name === unquoted(word))?.[1];
    if (position !== undefined && position >= NULL_REV && position < nodes.length) return position;
    throw new HgError("abort", `unknown node in dag description: ${word}`);
  };
  for (const element of elementsOf(text)) {
    const [sign, rest] = [element[0], element.slice(1)];
    if (sign === "$") current = NULL_REV;
    else if (sign === "<") current = resolve(rest);
    else if (sign === ":") labels.push([unquoted(rest), current]);
    else if (sign === "@") branch = unquoted(rest);
    else if (sign === "*" || sign === "/") add((sign === "*" ? rest : element).split("/").map(resolve));
    else if (sign === "." || sign === "+")
      for (let left = sign === "." ? 1 : Number(rest); left > 0; left--) add([current]);
  }
  return { nodes, labels };
}
