// Revsets from visitors. They may look at served history, and at nothing else on the server.
import { HgError } from "@amalgam/base/errors";
import { similarNames, suggestionOf } from "@amalgam/base/similar-names";
import { Queries } from "@amalgam/query/queries";
import { Evaluation } from "@amalgam/query/revset/evaluation";
import { parseRevset } from "@amalgam/query/revset/parse";
import type { Order } from "@amalgam/query/revset/predicates/predicate";
import { findPredicate } from "@amalgam/query/revset/predicates/table";
import { concatenate } from "@amalgam/query/revset/rewrite";
import { readyToEvaluate } from "@amalgam/query/revset/stages";
import type { RevisionSet } from "@amalgam/query/sets/revision-set";
import { branch, type Expression, leaf, mapChildren } from "@amalgam/query/syntax/tree";
import { unknownRevision } from "@amalgam/repo/names/lookup";
import type { RepositoryVisit } from "../request/visit.ts";

const FILE_PREDICATES = ["adds", "contains", "file", "filelog", "modifies", "removes"];

/** Those left out read the working copy or files on the server, run programs or reach other hosts. */
const PREDICATES = `all ancestor ancestors author bookmark branch branchpoint children closed commonancestors
  contentdivergent converted date desc descendants destination diffcontains draft extra first grep head heads id
  keyword last limit matching max merge min named none obsolete only origin orphan p1 p2 parents phasedivergent
  present public rev reverse roots sort successors tag tagged user`.split(/\s+/);

/** Every part of a revset is cut down to served changesets, so that no part can probe one that is not. */
class ServedEvaluation extends Evaluation {
  constructor(private readonly visit: RepositoryVisit) {
    super(new Queries(visit.repo));
  }

  override evaluate(node: Expression, candidates?: RevisionSet, order?: Order): RevisionSet {
    const isName = node.type === "symbol" || node.type === "string";
    if (isName && !this.visit.find(this.repo.ui.encoding.decode(node.value)))
      throw unknownRevision(node.value);
    return super.evaluate(node, candidates, order).filter((rev) => this.visit.isServed(rev));
  }
}

/** A pattern that starts from the repository's root. Other kinds would read files on the server. */
function rootedPattern(node: Expression): Expression {
  if (node.type !== "symbol" && node.type !== "string") throw new HgError("parse", "expected a file pattern");
  if (/^(path|filepath|rootglob|rootfilesin|re):/.test(node.value)) return node;
  const pattern = node.value.replace(/^glob:/, "");
  return leaf("string", `${/[*?[{]/.test(pattern) ? "rootglob" : "path"}:${pattern}`);
}

function screened(queries: Evaluation["queries"], node: Expression): Expression {
  if (node.type !== "func") return mapChildren(node, (child) => screened(queries, child));
  const [name, argument] = node.children;
  if (FILE_PREDICATES.includes(name.value)) return branch("func", [name, rootedPattern(argument)]);
  if (PREDICATES.includes(name.value)) return branch("func", [name, screened(queries, argument)]);
  if (findPredicate(queries.registry, name.value))
    throw new HgError("parse", `${name.value}() cannot be used here`);
  const hint = suggestionOf(similarNames(name.value.slice(0, 40), [...PREDICATES, ...FILE_PREDICATES]));
  throw new HgError("parse", `there is no function ${name.value}()`, { hint });
}

/** Undefined for a lone word. Throws a parse error for text that is no revset at all. */
export function parseSearch(visit: RepositoryVisit, text: string): Expression | undefined {
  const { encoding } = visit.repo.ui;
  const isName = (name: string) => visit.find(encoding.decode(name)) !== undefined;
  const tree = concatenate(parseRevset(encoding.toLocal(text), isName));
  return tree.children.length > 0 ? tree : undefined;
}

/** From the last member to the first. Members are worked out as they are asked for. */
export function servedRevs(visit: RepositoryVisit, tree: Expression): Iterable<number> {
  const evaluation = new ServedEvaluation(visit);
  const revs = evaluation.evaluate(readyToEvaluate(evaluation.queries, screened(evaluation.queries, tree)));
  return revs.reversed().filter((rev) => rev >= 0);
}
