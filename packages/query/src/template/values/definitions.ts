// The shapes of keywords, filters and functions. `help` is the line that `hg help templates` shows.
import { parseBoolean } from "@amalgam/config/values";
import type { Data } from "../../data/data.ts";
import type { DateField } from "../../data/fields.ts";
import type { Revision } from "../../revisions/revision.ts";
import type { Parameters } from "../../syntax/arguments.ts";
import type { Scope } from "./scope.ts";
import { dateOf, type Evaluator, integerOf, isTrue, textOf, type Value } from "./value.ts";

/** A keyword shows nothing where what it needs is missing. */
export type Keyword = { readonly help: string } & (
  | { readonly needs: "revision"; value(revision: Revision, scope: Scope): Value }
  | { readonly needs: "repository" | "nothing"; value(scope: Scope): Value }
);

export function revisionKeyword(help: string, value: (revision: Revision, scope: Scope) => Value): Keyword {
  return { help, needs: "revision", value };
}

export type Filter = { readonly help: string } & (
  | { readonly input: "text"; apply(text: string, scope: Scope, original: Value): Value }
  | { readonly input: "date"; apply(date: DateField, scope: Scope): Value }
  | { readonly input: "data"; apply(data: Data, scope: Scope): Value }
);

export interface TemplateFunction {
  /** The arguments, as help shows them. */
  readonly signature: string;
  readonly help: string;
  /** The least and most arguments. With `parameters`, how many of those are required. */
  readonly arity?: readonly [least: number, most: number];
  /** The error for any other number. */
  readonly usage?: string;
  /** Set if arguments can be given by name. They then arrive in `named`, and only the rest in `args`. */
  readonly parameters?: Parameters;
  call(scope: Scope, args: readonly Argument[], named: ReadonlyMap<string, Argument>): Value;
}

export type Table<Definition> = Readonly<Record<string, Definition>>;

/** An argument of a function, evaluated only when and how the function asks. */
export class Argument {
  /**
   * @param keyword The keyword that it shows, perhaps through filters.
   * @param bareWord Set if it is a lone name. Gives null where the name is unknown.
   */
  constructor(
    readonly value: Evaluator,
    readonly keyword: string | undefined,
    private readonly bareWord?: Evaluator,
  ) {}

  text(scope: Scope): string {
    return textOf(this.value(scope), scope);
  }

  /** Text, where a name that stands for nothing is taken as it is written. */
  word(scope: Scope): string {
    return this.bareWord ? textOf(this.bareWord(scope) ?? this.keyword ?? "", scope) : this.text(scope);
  }

  /** A condition, where an unknown name such as `true` or `no` means what it does in hgrc. */
  isTrue(scope: Scope): boolean {
    if (!this.bareWord) return isTrue(this.value(scope));
    return isTrue(this.bareWord(scope) ?? parseBoolean(this.keyword ?? "") ?? false);
  }

  integer(scope: Scope, message: string): number {
    return integerOf(this.value(scope), scope, message);
  }

  date(scope: Scope, message: string): DateField {
    return dateOf(this.value(scope), scope, message);
  }
}
