// Functions for conditions, collections, numbers, dates and settings.
import { currentDate, formatDate, splitTimeZone } from "@amalgam/base/dates";
import { isHgError } from "@amalgam/base/errors";
import { parseInteger } from "@amalgam/config/values";
import { explaining, parseError } from "../../syntax/tree.ts";
import { dictionaryOf } from "../values/collections.ts";
import type { Argument, Table, TemplateFunction } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { DateValue, structureOf } from "../values/structures.ts";
import { isTrue, nonZero, type Value } from "../values/value.ts";

function choose(scope: Scope, condition: boolean, [then, otherwise]: readonly Argument[]): Value {
  return (condition ? then : otherwise)?.value(scope) ?? "";
}

function extreme(name: string, sign: 1 | -1, help: string): TemplateFunction {
  return {
    signature: "list",
    help,
    arity: [1, 1],
    usage: `${name} expects one argument`,
    call(scope, [list]) {
      const structure = structureOf(list.value(scope));
      return explaining(`${name} first argument should be an iterable`, () => structure.extreme(sign));
    },
  };
}

function setting(
  kind: string,
  read: (scope: Scope, section: string, name: string, fallback?: Argument) => Value | undefined,
): TemplateFunction {
  return {
    signature: "section, name[, default]",
    help: `A setting, as ${kind}.`,
    parameters: { names: ["section", "name", "default"] },
    arity: [2, 3],
    usage: "config expects two or three arguments",
    call(scope, _, named) {
      const [section = "", name = ""] = ["section", "name"].map((key) => named.get(key)?.text(scope));
      return read(scope, section, name, named.get("default")) ?? null;
    },
  };
}

function dictionary(scope: Scope, args: readonly Argument[], named: ReadonlyMap<string, Argument>): Value {
  const entries = new Map<string, Value>();
  for (const { keyword, value } of args) {
    if (!keyword) throw parseError("dict key cannot be inferred");
    if (entries.has(keyword) || named.has(keyword))
      throw parseError(`duplicated dict key '${keyword}' inferred`);
    entries.set(keyword, value(scope));
  }
  for (const [key, { value }] of named) entries.set(key, value(scope));
  return dictionaryOf(entries);
}

function offsetOf(zone: string): number {
  const { offset, rest } = splitTimeZone(zone);
  const seconds = rest === "" ? offset : parseInteger(zone);
  if (seconds === undefined) throw parseError("localdate expects a timezone");
  return seconds;
}

export const CONTROL_FUNCTIONS: Table<TemplateFunction> = {
  config: setting("text", (scope, section, name, fallback) =>
    scope.templater.config.string(section, name, fallback?.text(scope)),
  ),
  configbool: setting("true or false", (scope, section, name, fallback) =>
    scope.templater.config.boolean(section, name, fallback?.isTrue(scope)),
  ),
  configint: setting("a whole number", (scope, section, name, fallback) => {
    const { config } = scope.templater;
    return fallback
      ? config.integer(section, name, fallback.integer(scope, "not an integer"))
      : config.integer(section, name);
  }),
  date: {
    signature: "date[, format]",
    help: "A date in a strftime format, where %1%2 is the time zone. By default, as the log shows it.",
    arity: [1, 2],
    usage: "date expects one or two arguments",
    call: (scope, [date, format]) =>
      formatDate(date.date(scope, "date expects a date information"), format?.text(scope)),
  },
  dict: {
    signature: "[key=]value...",
    help: "A dictionary. A value that shows one keyword takes that as its key.",
    parameters: { names: [], rest: true, options: "any" },
    call: dictionary,
  },
  filter: {
    signature: "list[, condition]",
    help: "A list or dictionary without the items that are empty, or that fail the condition.",
    arity: [1, 2],
    usage: "filter expects one or two arguments",
    call: (scope, [list, condition]) =>
      structureOf(list.value(scope)).filter((item) => {
        if (!condition) return isTrue(item);
        const { record } = structureOf(item);
        if (!record) throw parseError("not filterable by expression");
        return condition.isTrue(scope.with(record));
      }),
  },
  get: {
    signature: "dictionary, key",
    help: "The value of a key.",
    arity: [2, 2],
    usage: "get() expects two arguments",
    call(scope, args) {
      const [source, key] = args.map((argument) => argument.value(scope));
      return explaining("get() expects a dict as first argument", () =>
        structureOf(source).lookUp(key, scope),
      );
    },
  },
  if: {
    signature: "condition, then[, else]",
    help: "One of two results, by whether the condition is not empty.",
    arity: [2, 3],
    usage: "if expects two or three arguments",
    call: (scope, [condition, ...results]) => choose(scope, condition.isTrue(scope), results),
  },
  ifcontains: {
    signature: "item, list, then[, else]",
    help: "One of two results, by whether a list, a dictionary or a text has the item.",
    arity: [3, 4],
    usage: "ifcontains expects three or four arguments",
    call(scope, [item, list, ...results]) {
      const structure = structureOf(list.value(scope));
      let isFound = false;
      try {
        isFound = structure.contains(item.value(scope), scope);
      } catch (error) {
        if (!isHgError(error, "parse")) throw error;
      }
      return choose(scope, isFound, results);
    },
  },
  ifeq: {
    signature: "left, right, then[, else]",
    help: "One of two results, by whether two values have the same text.",
    arity: [3, 4],
    usage: "ifeq expects three or four arguments",
    call: (scope, [left, right, ...results]) =>
      choose(scope, left.text(scope) === right.text(scope), results),
  },
  join: {
    signature: "list[, separator]",
    help: "The items of a list, with the separator or a space between them.",
    arity: [1, 2],
    usage: "join expects one or two arguments",
    call: (scope, [list, separator]) =>
      structureOf(list.value(scope))
        .parts(scope)
        .join(separator?.text(scope) ?? " "),
  },
  localdate: {
    signature: "date[, zone]",
    help: "The same moment in another time zone, by default the local one.",
    arity: [1, 2],
    usage: "localdate expects one or two arguments",
    call(scope, [date, zone]) {
      const { time } = date.date(scope, "localdate expects a date information");
      return new DateValue({
        time,
        offset: zone ? offsetOf(zone.text(scope)) : currentDate(scope.ui.env).offset,
      });
    },
  },
  max: extreme("max", 1, "The greatest item."),
  min: extreme("min", -1, "The least item."),
  mod: {
    signature: "a, b",
    help: "What is left of a / b, with the sign of b.",
    arity: [2, 2],
    usage: "mod expects two arguments",
    call(scope, args) {
      const [dividend, divisor] = args.map((argument) =>
        argument.integer(scope, "arithmetic only defined on integers"),
      );
      return dividend - divisor * Math.floor(dividend / nonZero(divisor));
    },
  },
};
