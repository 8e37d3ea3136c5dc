// Reading the operands that are not sets. Each reader throws `message` for an operand of another kind.

import { parseInteger } from "@amalgam/config/values";
import { type Expression, isText, parseError, textOf } from "../../syntax/tree.ts";

export function integerOf(node: Expression, message: string): number {
  const integer = parseInteger(textOf(node, message));
  if (integer === undefined) throw parseError(message);
  return integer;
}

/** The ends of `a:b`, either of which may be left out. */
export function rangeEndsOf(node: Expression): readonly (Expression | undefined)[] | undefined {
  if (node.type === "rangepre") return [undefined, node.children[0]];
  return ["range", "rangepost", "rangeall"].includes(node.type) ? node.children : undefined;
}

/** The bounds of `a:b`, or a single integer as both. */
export function integerRangeOf(
  node: Expression,
  message: string,
  boundsMessage: string,
): readonly [number | undefined, number | undefined] {
  if (isText(node)) return [integerOf(node, message), integerOf(node, message)];
  const ends = rangeEndsOf(node);
  if (!ends) throw parseError(message);
  return [ends[0] && integerOf(ends[0], boundsMessage), ends[1] && integerOf(ends[1], boundsMessage)];
}
