// What the value of `-T` stands for: a template, a style, a name in `[templates]`, a file or a data format.

import { HgError } from "@amalgam/base/errors";
import { statIfExists } from "@amalgam/base/platform/files";
import { basename, resolve } from "@amalgam/base/platform/paths";
import { CBOR_STREAM_END, CBOR_STREAM_START } from "../data/cbor.ts";
import { escapeText } from "../syntax/escapes.ts";
import { readStyle, readTemplateFile } from "./map-file.ts";
import { checkExpression } from "./parse.ts";
import { availableStyles, builtInStyle } from "./styles/built-in.ts";
import { configuredTemplates, type TemplateContext, Templater } from "./templater.ts";
import type { Renderer } from "./values/scope.ts";

export type DataFormat = "json" | "cbor" | "pickle" | "debug";

/** The templates that show a list: one for each item, and optional ones around and between the items. */
export class TemplateChoice {
  /**
   * @param entry The name of the template for each item.
   * @param partPrefix What the names of the other parts start with, if there can be any.
   * @param suffixes The endings of names that take precedence, the strongest first.
   */
  constructor(
    readonly templater: Templater,
    private readonly entry: string,
    private readonly partPrefix?: string,
    private readonly suffixes: readonly string[] = [],
  ) {}

  get item(): Renderer {
    return this.templater.named(this.variantOf(this.entry));
  }

  /** The keywords that the template for each item names. */
  get keywords(): ReadonlySet<string> {
    const { templater } = this;
    return templater.remember(
      "keywords",
      () => templater.namesIn(templater.source(this.variantOf(this.entry))).keywords,
    );
  }

  part(name: "docheader" | "docfooter" | "separator" | "header" | "footer"): Renderer | undefined {
    const variant = this.variantOf(this.partPrefix + name);
    return this.partPrefix !== undefined && this.templater.has(variant)
      ? this.templater.named(variant)
      : undefined;
  }

  private variantOf(name: string): string {
    return (
      this.suffixes.map((suffix) => name + suffix).find((variant) => this.templater.has(variant)) ?? name
    );
  }
}

export function literalChoice(context: TemplateContext, text: string): TemplateChoice {
  return new TemplateChoice(new Templater(context, configuredTemplates(context.config, { "": text })), "");
}

export function styleChoice(context: TemplateContext, topic: string, style: string): TemplateChoice {
  const { ui } = context;
  const modes = { _debug: ui.debugging, _quiet: ui.quiet, _verbose: ui.verbose };
  const suffixes = Object.entries(modes).flatMap(([suffix, isOn]) =>
    isOn && topic === "changeset" ? [suffix] : [],
  );
  return new TemplateChoice(new Templater(context, readStyle(ui, style)), topic, "", suffixes);
}

/** `json(rev, node|short)` and the like: a list of dictionaries with just those members. */
function chosenFields(context: TemplateContext, format: string, fields: string): TemplateChoice {
  const [docheader, separator, docfooter] =
    format === "json" ? ["[\n ", ",\n ", "\n]\n"] : [CBOR_STREAM_START, "", CBOR_STREAM_END].map(escapeText);
  const parts = {
    "": `{dict(${fields})|${format}}`,
    ":docheader": docheader,
    ":separator": separator,
    ":docfooter": docfooter,
  };
  return new TemplateChoice(new Templater(context, configuredTemplates(context.config, parts)), "", ":");
}

/** Whether `-T` has the form `json(...)` or `cbor(...)`. */
export function choosesFields(value: string): boolean {
  return /^(json|cbor)\([^{]*\)$/s.test(value);
}

/** @param topic The entry to use from a style. */
export function chooseTemplate(
  context: TemplateContext,
  topic: string,
  value: string,
): TemplateChoice | DataFormat {
  const { ui, config } = context;
  if (value.includes("{")) return literalChoice(context, value);
  if (value === "json" || value === "cbor" || value === "pickle" || value === "debug") return value;
  if (choosesFields(value)) {
    checkExpression(value);
    return chosenFields(context, value.slice(0, 4), value.slice(5, -1));
  }
  if (builtInStyle(value)) return styleChoice(context, topic, value);
  if (config.string("templates", value))
    return new TemplateChoice(new Templater(context), value, `${value}:`);
  if (value === "list") {
    ui.write(`${availableStyles()}\n`);
    throw new HgError("abort", "specify a template");
  }
  const path = resolve(ui.cwd, value);
  if (!value.includes("/") || !statIfExists(path)?.isFile()) return literalChoice(context, value);
  if (basename(path).startsWith("map-")) return styleChoice(context, topic, path);
  return literalChoice(context, readTemplateFile(ui, value));
}
