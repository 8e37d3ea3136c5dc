// Finds the statements of a source file, and puts a call before each that records that it ran.
import { createHash } from "node:crypto";
import { type Node, parseSync, visitorKeys } from "oxc-parser";

export interface Probe {
  /** Stays the same while the top-level declaration around it does, even in another file. */
  readonly key: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
  /** A `body` is the lone statement of an `if` or a loop, and needs braces to take a second. */
  readonly place: "statement" | "body" | "expression";
}

const STATEMENT = /^(?!Block|Empty)\w+Statement$/;
/** The expressions that count as statements, by the node that holds them. */
const EXPRESSIONS: Readonly<Record<string, string>> = {
  ArrowFunctionExpression: "body",
  PropertyDefinition: "value",
  VariableDeclarator: "init",
};

type Site = Pick<Probe, "start" | "end" | "place">;

function* sitesIn(parent: Node): Generator<Site> {
  for (const field of visitorKeys[parent.type]) {
    const value: Node | (Node | null)[] | null | undefined = Reflect.get(parent, field);
    for (const node of [value].flat()) {
      if (!node) continue;
      const { start, end, type } = node;
      if (STATEMENT.test(type)) {
        // A label must stay next to its loop, and counts for it.
        if (parent.type !== "LabeledStatement")
          yield { start, end, place: Array.isArray(value) ? "statement" : "body" };
      } else if (EXPRESSIONS[parent.type] === field && type !== "BlockStatement") {
        yield { start, end, place: "expression" };
      }
      yield* sitesIn(node);
    }
  }
}

/** In the order of the source. */
export function findProbes(file: string, source: string): Probe[] {
  const { program, errors } = parseSync(file, source);
  if (errors.length > 0) throw new Error(`${file}: ${errors[0].message}`);
  let [line, counted] = [1, 0];
  return program.body.flatMap((declaration) => {
    const text = source.slice(declaration.start, declaration.end).replace(/^export /, "");
    const hash = createHash("sha1").update(text).digest("hex").slice(0, 12);
    return [...sitesIn({ ...program, body: [declaration] })]
      .sort((left, right) => left.start - right.start)
      .map((site, index) => {
        for (; counted < site.start; counted++) if (source[counted] === "\n") line++;
        return { ...site, line, key: `${hash}:${index}` };
      });
  });
}

/**
 * Numbers the probes from `first`. The calls need nothing of their module and do nothing without a recorder,
 * because some functions are sent as text to a thread or a browser.
 */
export function instrument(source: string, probes: readonly Probe[], first: number): string {
  const insertions = probes.flatMap(({ start, end, place }, index) => {
    const call = `globalThis.$ran?.(${first + index})`;
    const around = { statement: [`${call};`, ""], body: [`{${call};`, "}"], expression: [`(${call},`, ")"] };
    return [
      { at: start, text: around[place][0] },
      { at: end, text: around[place][1] },
    ];
  });
  insertions.sort((left, right) => left.at - right.at);
  const pieces = insertions.map(({ at, text }, index) => source.slice(insertions[index - 1]?.at, at) + text);
  return pieces.join("") + source.slice(insertions.at(-1)?.at);
}

/**
 * A script that records probes in `file`, which has a byte for each and is shared by all processes. A byte is
 * written the first time that any of them reaches its probe, so a process that is killed has lost nothing.
 */
export function recorder(file: string): string {
  return `(() => {
    const { closeSync, openSync, readFileSync, writeSync } = require("node:fs");
    const file = ${JSON.stringify(file)};
    const ran = readFileSync(file);
    globalThis.$ran = (probe) => {
      if (ran[probe]) return;
      ran[probe] = 1;
      try {
        const descriptor = openSync(file, "r+");
        try { writeSync(descriptor, ran, probe, 1, probe); } finally { closeSync(descriptor); }
      } catch {
        // A test may have forbidden writing.
      }
    };
  })();`;
}
