import { HgError } from "@amalgam/base/errors";
import { isNodeId } from "@amalgam/base/node-id";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { QueryContext } from "../../context/query-context.ts";
import type { Field } from "../../data/fields.ts";
import { Revision } from "../../revisions/revision.ts";
import type { Structure } from "./value.ts";

export type Variable = Field | Structure;

/** Names with values. A `rev`, or else a `node` field, says which changeset the keywords speak of. */
export interface Bindings {
  readonly fields: Readonly<Record<string, Variable | undefined>>;
  readonly rev?: number;
}

export type Renderer = (scope: Scope) => string;

/** What keywords, filters and functions see of the `Templater` that runs them. */
export interface Rendering {
  readonly ui: Ui;
  readonly config: Config;
  readonly queries: QueryContext | undefined;
  readonly isColored: boolean;
  has(name: string): boolean;
  compile(text: string): Renderer;
  nested(render: Renderer, scope: Scope): string;
  expand(name: string, scope: Scope): string;
  remember<Result>(key: string, compute: () => Result): Result;
}

function missingResource(name: string): HgError {
  return new HgError("abort", `template resource not available: ${name}`);
}

/** What the names in a template stand for at one point: a level of bindings, inside those of outer scopes. */
export class Scope {
  /** Whether this level speaks of another changeset than the one outside it. */
  private readonly hasOwnRevision: boolean;

  constructor(
    readonly templater: Rendering,
    private readonly bindings: Bindings,
    private knownRevision?: Revision,
    private readonly index?: number,
    private readonly outer?: Scope,
  ) {
    this.hasOwnRevision =
      knownRevision !== undefined || bindings.rev !== undefined || bindings.fields.node !== undefined;
  }

  get ui(): Ui {
    return this.templater.ui;
  }

  get queries(): QueryContext {
    if (!this.templater.queries) throw missingResource("repo");
    return this.templater.queries;
  }

  /** The changeset that keywords speak of, if there is one. */
  get revision(): Revision | undefined {
    if (!this.hasOwnRevision) return this.outer?.revision;
    this.knownRevision ??= this.findRevision();
    return this.knownRevision;
  }

  get requiredRevision(): Revision {
    const { revision } = this;
    if (!revision) throw missingResource("ctx");
    return revision;
  }

  with(bindings: Bindings, index?: number): Scope {
    return new Scope(this.templater, bindings, undefined, index, this);
  }

  /** A bound name. One that `describesRevision` is not inherited from the scope of another changeset. */
  variable(name: string, describesRevision = false): Variable | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      if (name === "index" && scope.index !== undefined) return scope.index;
      const { fields } = scope.bindings;
      const variable = Object.hasOwn(fields, name) ? fields[name] : undefined;
      if (variable !== undefined) return variable;
      if (describesRevision && scope.hasOwnRevision) break;
    }
    return undefined;
  }

  /** The nearest scope outside the one that set the current changeset. */
  get outsideRevision(): Scope | undefined {
    return this.hasOwnRevision ? this.outer : this.outer?.outsideRevision;
  }

  private findRevision(): Revision | undefined {
    const repo = this.templater.queries?.repo;
    const { node } = this.bindings.fields;
    const rev =
      this.bindings.rev ?? (typeof node === "string" && isNodeId(node) ? repo?.findRev(node) : undefined);
    return repo && rev !== undefined ? new Revision(repo, rev) : undefined;
  }
}
