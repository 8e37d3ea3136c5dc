// Keywords for what a changeset says of itself, and for its place in the graph.
import { sortedText } from "@amalgam/base/bytes";
import { NULL_REV, shortId, WORKING_REV } from "@amalgam/base/node-id";
import { firstLine, trim } from "@amalgam/base/strings";
import { phaseName } from "@amalgam/repo/storage/phase";
import { storedText } from "../../data/fields.ts";
import { graphSymbolChooser } from "../../graph/symbols.ts";
import { bisectionLabeller } from "../../revisions/bisection.ts";
import { changesetName, Revision } from "../../revisions/revision.ts";
import { summaryLineOf, summaryTemplate } from "../../revisions/summary-line.ts";
import { childFinder } from "../../sets/ancestry.ts";
import { escapeText } from "../../syntax/escapes.ts";
import { dictionaryOf, listOf, SingleRow } from "../values/collections.ts";
import { type Keyword, revisionKeyword, type Table } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { DateValue, Member } from "../values/structures.ts";
import { textOf, type Value } from "../values/value.ts";
import { styledList, styledText } from "./lists.ts";

function parentOf(revision: Revision, index: number): Revision {
  return new Revision(revision.repo, revision.parentRevs[index] ?? NULL_REV);
}

function parentRow(revision: Revision, index: number): Value {
  const { repo, rev } = parentOf(revision, index);
  return new SingleRow({ fields: {}, rev }, () => changesetName(repo, rev));
}

function parents(revision: Revision): Value {
  const revs = revision.notableParentRevs;
  const bind = (rev: Value) => ({ fields: {}, rev: Number(rev) });
  return listOf(revs, {
    bind,
    part: (rev) => changesetName(revision.repo, Number(rev)),
    text: (scope) => styledText(scope, { item: "parent" }, revs.map(bind), () => ""),
  });
}

function children({ repo, rev }: Revision, scope: Scope): Value {
  // One changeset needs only the history after it. A second one suggests a log, which needs all of it.
  const isFirst = scope.templater.remember("first children", () => rev) === rev;
  const childrenOf = isFirst
    ? childFinder(repo, rev)
    : scope.templater.remember("children", () => childFinder(repo, NULL_REV));
  const names = childrenOf(rev).map((child) => `${child}:${shortId(repo.changelog.id(child))}`);
  return styledList({ item: "children", bind: (child) => ({ fields: { child } }) }, names);
}

function extras({ extra }: Revision): Value {
  const entries = sortedText(extra.keys()).map((key) => [key, extra.get(key) ?? ""] as const);
  const rows = entries.map(([key, value]) => ({ fields: { key, value } }));
  return dictionaryOf(entries, {
    part: (key, value, scope) => `${textOf(key, scope)}=${escapeText(textOf(value, scope))}`,
    text: (scope) => styledText(scope, { item: "extra" }, rows, () => ""),
  });
}

function manifest({ repo, manifestId, isStored }: Revision, scope: Scope): Value {
  const rev = isStored ? repo.store.manifests.revlog.rev(manifestId) : WORKING_REV;
  const bindings = { fields: { rev, node: manifestId } };
  return new Member(scope.templater.expand("manifest", scope.with(bindings)), bindings);
}

function oneLineSummary(revision: Revision, scope: Scope): string {
  const { templater } = scope;
  const template = summaryTemplate(templater.config);
  if (!template) return summaryLineOf(revision, templater.isColored);
  return firstLine(templater.nested(templater.compile(template), scope));
}

const user = (revision: Revision, { ui }: Scope) => storedText(revision.user, ui.encoding);

export const CHANGESET_KEYWORDS: Table<Keyword> = {
  author: revisionKeyword("Another name for {user}.", user),
  user: revisionKeyword("Who made the changeset, exactly as recorded.", user),
  bisect: revisionKeyword("Its status in the bisection.", ({ repo, rev }, { templater }) => {
    return templater.remember("bisect", () => bisectionLabeller(repo))(rev) ?? null;
  }),
  children: revisionKeyword("Its children, each a {child} of the form REV:HASH.", children),
  date: revisionKeyword(
    "When it was made. Show it through a date filter.",
    ({ date }) => new DateValue(date, ".0"),
  ),
  desc: revisionKeyword("Its message.", ({ message }, { ui }) => storedText(trim(message), ui.encoding)),
  extras: revisionKeyword("Its further metadata, each a {key} and a {value}.", extras),
  graphnode: revisionKeyword("The character that stands for it in a graph.", (revision, { templater }) =>
    templater.remember("graphnode", () => graphSymbolChooser(revision.repo))(revision),
  ),
  manifest: revisionKeyword("The {rev} and {node} of its list of files.", manifest),
  negrev: revisionKeyword(
    "Its number counted back from the end, where -1 is the last.",
    ({ repo, rev, isStored }) => (isStored && rev !== NULL_REV ? rev - repo.changelog.length : null),
  ),
  node: revisionKeyword("Its hash, as 40 hexadecimal digits.", ({ id }) => id),
  onelinesummary: revisionKeyword(
    "One line about it, as command-templates.oneline-summary says.",
    oneLineSummary,
  ),
  originalnode: {
    help: "Inside a list of changesets, the hash of the one outside.",
    needs: "repository",
    value: (scope) => scope.outsideRevision?.revision?.id ?? "",
  },
  p1: revisionKeyword("Its first parent, as in {p1.rev} or {p1.node}.", (revision) => parentRow(revision, 0)),
  p2: revisionKeyword("Its second parent, which is null unless it is a merge.", (revision) =>
    parentRow(revision, 1),
  ),
  p1node: revisionKeyword("The same as {p1.node}.", (revision) => parentOf(revision, 0).id),
  p2node: revisionKeyword("The same as {p2.node}.", (revision) => parentOf(revision, 1).id),
  p1rev: revisionKeyword("The same as {p1.rev}.", (revision) => parentOf(revision, 0).rev),
  p2rev: revisionKeyword("The same as {p2.rev}.", (revision) => parentOf(revision, 1).rev),
  parents: revisionKeyword("Its parents, unless the only one is the previous revision.", parents),
  phase: revisionKeyword("The name of its phase.", ({ phase }) => phaseName(phase)),
  phaseidx: revisionKeyword("The number of its phase.", ({ phase }) => phase),
  rev: revisionKeyword("Its number in this repository.", ({ rev }) => rev),
};
