import { HgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { QueryContext } from "../context/query-context.ts";
import type { QueryRegistry } from "../context/registry.ts";
import type { Revision } from "../revisions/revision.ts";
import { Aliases } from "../syntax/aliases.ts";
import { type Expression, parseError } from "../syntax/tree.ts";
import { Compiler, symbolName } from "./compile.ts";
import { parseTemplate, TEMPLATE_ALIASES } from "./parse.ts";
import { type Bindings, type Renderer, type Rendering, Scope } from "./values/scope.ts";
import { Vocabulary } from "./vocabulary.ts";

/** A command's call has this shape. */
export interface TemplateContext {
  readonly ui: Ui;
  readonly config: Config;
  readonly queries?: QueryContext;
  /** What extensions add, for when there is no repository. */
  readonly registry?: QueryRegistry;
  /** False keeps colour out of text that is not for the terminal. */
  readonly labels?: boolean;
}

/** Named templates, and the aliases that apply within them. One that is in a file is read on first use. */
export interface TemplateSet {
  readonly templates: ReadonlyMap<string, string | (() => string)>;
  readonly aliases: readonly (readonly [string, string])[];
}

/** How the items of some keywords are shown, unless a template of that name says otherwise. */
const ITEM_TEMPLATES: ReadonlyMap<string, string> = new Map([
  ["parent", "{rev}:{node|formatnode} "],
  ["manifest", "{rev}:{node|formatnode}"],
  ["file_copy", "{name} ({source})"],
  ["filecopy", "{name} ({source})"],
  ["envvar", "{key}={value}"],
  ["extra", "{key}={value|stringescape}"],
]);

const MAX_NESTED_TEMPLATES = 100;

export function unquote(text: string): string {
  return /^(['"]).*\1$/s.test(text) ? text.slice(1, -1) : text;
}

/** The user's `[templates]` and `[templatealias]`. */
export function configuredTemplates(
  config: Config,
  more: Readonly<Record<string, string>> = {},
): TemplateSet {
  const configured = config.items("templates").map(([name, text]) => [name, unquote(text)] as const);
  return {
    templates: new Map([...configured, ...Object.entries(more)]),
    aliases: config.items("templatealias"),
  };
}

/** Compiles and renders the templates of one set. It lasts for one command, and keeps what that works out. */
export class Templater implements Rendering {
  readonly ui: Ui;
  readonly config: Config;
  readonly queries: QueryContext | undefined;
  readonly vocabulary: Vocabulary;
  readonly aliases: Aliases;
  readonly isColored: boolean;
  private readonly compiler = new Compiler(this);
  private readonly byText = new Map<string, Renderer>();
  private readonly byName = new Map<string, Renderer | "compiling">();
  private readonly expanding = new Set<string>();
  private readonly remembered = new Map<string, unknown>();
  private depth = 0;

  constructor(
    { ui, config, queries, registry, labels = true }: TemplateContext,
    private readonly set = configuredTemplates(config),
  ) {
    this.ui = ui;
    this.config = config;
    this.isColored = labels && ui.colored;
    this.queries = queries;
    this.vocabulary = new Vocabulary(queries?.registry ?? registry);
    this.aliases = new Aliases(TEMPLATE_ALIASES, set.aliases);
  }

  scope(bindings: Bindings = { fields: {} }, revision?: Revision, index?: number): Scope {
    return new Scope(this, bindings, revision, index);
  }

  has(name: string): boolean {
    return this.set.templates.has(name) || ITEM_TEMPLATES.has(name);
  }

  /** The text of a named template. */
  source(name: string): string {
    const source = this.set.templates.get(name) ?? ITEM_TEMPLATES.get(name);
    if (source === undefined) throw new HgError("abort", `"${name}" not in template map`);
    return typeof source === "string" ? source : source();
  }

  compile(text: string): Renderer {
    let render = this.byText.get(text);
    if (!render) {
      render = this.compiler.renderer(this.parse(text));
      this.byText.set(text, render);
    }
    return render;
  }

  named(name: string): Renderer {
    const known = this.byName.get(name);
    if (known === "compiling") throw new HgError("input", `recursive reference '${name}' in template`);
    if (known) return known;
    this.byName.set(name, "compiling");
    try {
      const render = this.compile(this.source(name));
      this.byName.set(name, render);
      return render;
    } catch (error) {
      this.byName.delete(name);
      throw error;
    }
  }

  /** Renders one template from within another. */
  nested(render: Renderer, scope: Scope): string {
    if (this.depth >= MAX_NESTED_TEMPLATES) throw parseError("templates refer to each other without end");
    this.depth++;
    try {
      return render(scope);
    } finally {
      this.depth--;
    }
  }

  expand(name: string, scope: Scope): string {
    return this.nested(this.named(name), scope);
  }

  /** Renders `{name}`, which must not lead back to itself. */
  expandReference(name: string, scope: Scope): string {
    if (this.expanding.has(name)) throw new HgError("abort", `recursive reference '${name}' in template`);
    this.expanding.add(name);
    try {
      return this.expand(name, scope);
    } finally {
      this.expanding.delete(name);
    }
  }

  /** Works something out once. A key must always stand for a value of the same type. */
  remember<Result>(key: string, compute: () => Result): Result {
    if (!this.remembered.has(key)) this.remembered.set(key, compute());
    return this.remembered.get(key) as Result;
  }

  /** The names that a template uses, itself or through the named templates that it refers to. */
  namesIn(text: string): { readonly keywords: Set<string>; readonly functions: Set<string> } {
    const keywords = new Set<string>();
    const functions = new Set<string>();
    const visit = (node: Expression): void => {
      const [left, right] = node.children;
      if (node.type === "|" || node.type === "func") {
        functions.add(symbolName(node.type === "|" ? right : left));
        visit(node.type === "|" ? left : right);
      } else if (node.type !== "symbol") node.children.forEach(visit);
      else if (!keywords.has(node.value)) {
        keywords.add(node.value);
        if (this.has(node.value)) visit(this.parse(this.source(node.value)));
      }
    };
    visit(this.parse(text));
    return { keywords, functions };
  }

  private parse(text: string): Expression {
    return this.aliases.expand(parseTemplate(text));
  }
}
