import type {
  AddedFilter,
  AddedFunction,
  AddedKeyword,
  AddedValue,
  QueryRegistry,
} from "../context/registry.ts";
import { isList } from "../data/data.ts";
import { type DateField, RowsField, storedText } from "../data/fields.ts";
import { FILTERS } from "./filters.ts";
import { CONTROL_FUNCTIONS } from "./functions/control.ts";
import { OBSOLESCENCE_FUNCTIONS } from "./functions/obsolescence.ts";
import { REPOSITORY_FUNCTIONS } from "./functions/repository.ts";
import { TEXT_FUNCTIONS } from "./functions/text.ts";
import { CHANGESET_KEYWORDS } from "./keywords/changeset.ts";
import { FILE_KEYWORDS } from "./keywords/files.ts";
import { NAME_KEYWORDS } from "./keywords/names.ts";
import { OBSOLESCENCE_KEYWORDS } from "./keywords/obsolescence.ts";
import { SURROUNDING_KEYWORDS } from "./keywords/surroundings.ts";
import { namedList, valueOfField } from "./values/collections.ts";
import {
  type Filter,
  type Keyword,
  revisionKeyword,
  type Table,
  type TemplateFunction,
} from "./values/definitions.ts";
import type { Scope } from "./values/scope.ts";
import { DateValue } from "./values/structures.ts";
import type { Value } from "./values/value.ts";

export const KEYWORD_TABLES = [
  CHANGESET_KEYWORDS,
  NAME_KEYWORDS,
  FILE_KEYWORDS,
  OBSOLESCENCE_KEYWORDS,
  SURROUNDING_KEYWORDS,
];
export const FUNCTION_TABLES = [
  CONTROL_FUNCTIONS,
  TEXT_FUNCTIONS,
  REPOSITORY_FUNCTIONS,
  OBSOLESCENCE_FUNCTIONS,
];

function findIn<Definition>(tables: readonly Table<Definition>[], name: string): Definition | undefined {
  return tables.find((table) => Object.hasOwn(table, name))?.[name];
}

function valueOfAdded(value: AddedValue, { ui }: Scope, itemName = "item"): Value {
  if (typeof value === "string") return storedText(value, ui.encoding);
  if (typeof value !== "object") return value ?? null;
  if (value instanceof RowsField) return valueOfField(value);
  if (!isList<string, DateField>(value)) return new DateValue(value);
  const items = value.map((item) => storedText(item, ui.encoding));
  return namedList(itemName, items);
}

function adaptKeyword(added: AddedKeyword): Keyword {
  return revisionKeyword(added.help, ({ repo, rev }, scope) =>
    valueOfAdded(added.value(repo, rev), scope, added.itemName),
  );
}

function adaptFilter(added: AddedFilter): Filter {
  const { help, input } = added;
  if (input === "date")
    return { help, input, apply: (date, scope) => valueOfAdded(added.apply(date), scope) };
  return {
    help,
    input,
    apply: (text, scope) => valueOfAdded(added.apply(scope.ui.encoding.decode(text)), scope),
  };
}

function adaptFunction(added: AddedFunction): TemplateFunction {
  return {
    signature: "...",
    help: added.help,
    call(scope, args) {
      const texts = args.map((argument) => scope.ui.encoding.decode(argument.text(scope)));
      return valueOfAdded(added.call(texts, scope.templater.queries?.repo, scope.revision?.rev), scope);
    },
  };
}

/** The keywords, filters and functions by name. What an extension adds comes before what is built in. */
export class Vocabulary {
  constructor(private readonly registry?: QueryRegistry) {}

  keyword(name: string): Keyword | undefined {
    const added = this.registry?.keywords.get(name);
    return added ? adaptKeyword(added) : findIn(KEYWORD_TABLES, name);
  }

  filter(name: string): Filter | undefined {
    const added = this.registry?.filters.get(name);
    return added ? adaptFilter(added) : findIn([FILTERS], name);
  }

  function(name: string): TemplateFunction | undefined {
    const added = this.registry?.functions.get(name);
    return added ? adaptFunction(added) : findIn(FUNCTION_TABLES, name);
  }
}
