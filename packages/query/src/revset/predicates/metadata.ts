// Predicates about what changesets say of themselves.
import { toBytes } from "@amalgam/base/bytes";
import { parseDateRange } from "@amalgam/base/dates";
import { isNodeId } from "@amalgam/base/node-id";
import { firstLine, splitWords } from "@amalgam/base/strings";
import { EXACT_DIFF } from "@amalgam/repo/diff/options";
import { diffText } from "@amalgam/repo/diff/print";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { Revision } from "../../revisions/revision.ts";
import type { RevisionSet } from "../../sets/revision-set.ts";
import { compileRegex, namePattern, searchPattern, substringTest } from "../../syntax/text-pattern.ts";
import { NOTHING, parseError, textOf } from "../../syntax/tree.ts";
import type { Predicate, PredicateCall, PredicateTable } from "./predicate.ts";

const READS_CHANGESET = 10;

/** What `matching()` can compare, the cheapest first. */
const COMPARED: Readonly<Record<string, (revision: Revision) => string>> = {
  phase: ({ phase }) => String(phase),
  parents: ({ parentRevs }) => parentRevs.join(),
  user: ({ user }) => user,
  date: ({ date }) => `${date.time} ${date.offset}`,
  branch: ({ branch }) => branch,
  summary: ({ message }) => firstLine(message),
  files: ({ files }) => files.join("\n"),
  description: ({ message }) => message,
  substate: ({ subrepositories }) => [...subrepositories].join("\n"),
  diff: (revision) => diffText(revision.diffs(EXACT_DIFF)),
};
const FIELD_GROUPS: Readonly<Record<string, readonly string[]>> = {
  metadata: ["user", "description", "date"],
  author: ["user"],
  diff: ["files", "diff"],
};

function matching(call: PredicateCall): RevisionSet {
  const [set, list] = call.args(1, 2, "matching takes 1 or 2 arguments");
  const models = Array.from(call.set(set), (rev) => new Revision(call.repo, rev));
  const words = list
    ? splitWords(textOf(list, "matching requires a string as its second argument"))
    : ["metadata"];
  const fields = words.flatMap((word) => (Object.hasOwn(FIELD_GROUPS, word) ? FIELD_GROUPS[word] : [word]));
  const unknown = fields.find((field) => !Object.hasOwn(COMPARED, field));
  if (unknown) throw parseError(`unexpected field name passed to matching: ${unknown}`);
  const readers = Object.entries(COMPARED).flatMap(([field, read]) => (fields.includes(field) ? [read] : []));
  const wanted = models.map((model) => readers.map((read) => read(model)));
  return call.where((revision) => {
    const own: string[] = [];
    const valueAt = (index: number) => {
      own[index] ??= readers[index](revision);
      return own[index];
    };
    return wanted.some((values) => values.every((value, index) => value === valueAt(index)));
  });
}

/** The changeset that this one was grafted, transplanted or rebased from, if it is in view. */
function sourceOf(repo: WorkingRepository, rev: number): number | undefined {
  const { extra } = new Revision(repo, rev);
  const transplanted = toBytes(extra.get("transplant_source") ?? "").toString("hex");
  const id = [extra.get("source"), transplanted, extra.get("rebase_source")].find(
    (each) => each && isNodeId(each) && repo.has(each),
  );
  return id ? repo.findRev(id) : undefined;
}

/** The chain of sources, the nearest first. */
function sourcesOf(repo: WorkingRepository, rev: number): number[] {
  const sources: number[] = [];
  for (let source = sourceOf(repo, rev); source !== undefined; source = sourceOf(repo, source)) {
    if (sources.includes(source)) break;
    sources.push(source);
  }
  return sources;
}

function setOrEverything(call: PredicateCall): RevisionSet {
  return call.argument === NOTHING ? call.evaluation.everything : call.set();
}

function search(help: string, field: (revision: Revision) => string, name: string): Predicate {
  return {
    signature: "text",
    help,
    cost: READS_CHANGESET,
    evaluate(call) {
      const matches = searchPattern(
        textOf(call.argument, `${name} requires a string`),
        call.repo.ui.encoding,
      );
      return call.where((revision) => matches(field(revision)));
    },
  };
}

/** Whether the message, the user or the name of a changed file passes a test. */
export function mentions(revision: Revision, test: (stored: string) => boolean): boolean {
  return test(revision.message) || test(revision.user) || revision.files.some(test);
}

export const METADATA_PREDICATES: PredicateTable = {
  author: search("Another name for user().", ({ user }) => user, "author"),
  user: search("Changesets whose user contains the pattern, in any case.", ({ user }) => user, "author"),
  desc: search(
    "Changesets whose message contains the pattern, in any case.",
    ({ message }) => message,
    "desc",
  ),
  closed: {
    signature: "",
    help: "Changesets that close their branch.",
    cost: READS_CHANGESET,
    evaluate(call) {
      call.requireNoArguments();
      return call.where(({ closesBranch }) => closesBranch);
    },
  },
  converted: {
    signature: "[id]",
    help: "Changesets converted from another repository, or from the revision there that starts with id.",
    cost: READS_CHANGESET,
    evaluate(call) {
      const [node] = call.args(0, 1, "converted takes one or no arguments");
      const prefix = node ? textOf(node, "converted requires a revision") : "";
      return call.where(({ extra }) => extra.get("convert_revision")?.startsWith(prefix) ?? false);
    },
  },
  date: {
    signature: "range",
    help: "Changesets dated within the range (see 'hg help dates').",
    cost: READS_CHANGESET,
    evaluate(call) {
      const isWithin = parseDateRange(call.text(), call.repo.ui.env);
      return call.where(({ date }) => isWithin(date.time));
    },
  },
  destination: {
    signature: "[set]",
    help: "Changesets made by grafting, transplanting or rebasing members of the set, or anything.",
    cost: READS_CHANGESET,
    evaluate(call) {
      const sources = setOrEverything(call);
      return call.candidates.filter((rev) => sourcesOf(call.repo, rev).some((source) => sources.has(source)));
    },
  },
  origin: {
    signature: "[set]",
    help: "The originals that members of the set, or any changesets, were grafted, transplanted or rebased from.",
    evaluate: (call) =>
      call.keep(
        setOrEverything(call)
          .toArray()
          .flatMap((rev) => sourcesOf(call.repo, rev).slice(-1)),
      ),
  },
  extra: {
    signature: "label[, value]",
    help: "Changesets that have this extra field, with a value that matches the pattern if one is given.",
    cost: READS_CHANGESET,
    evaluate(call) {
      const [label, value] = call.namedArgs("label", "value");
      if (!label) throw parseError("extra takes at least 1 argument");
      const key = textOf(label, "first argument to extra must be a string");
      const pattern =
        value &&
        namePattern(textOf(value, "second argument to extra must be a string"), call.repo.ui.encoding);
      return call.where(({ extra }) => extra.has(key) && (pattern?.matches(extra.get(key) ?? "") ?? true));
    },
  },
  grep: {
    signature: "regex",
    help: "Like keyword(), with a regular expression in which case counts.",
    cost: READS_CHANGESET,
    evaluate(call) {
      const regex = compileRegex(call.text(), (reason) => `invalid match pattern: ${reason}`);
      return call.where((revision) =>
        mentions(revision, (text) => regex.test(call.repo.ui.encoding.toLocal(text))),
      );
    },
  },
  keyword: {
    signature: "text",
    help: "Changesets with the text, in any case, in their message, their user or a changed file's name.",
    cost: READS_CHANGESET,
    evaluate(call) {
      const contains = substringTest(call.text(), call.repo.ui.encoding);
      // Most changesets are ruled out by one search of their whole text.
      const mayMention = ({ rev, isStored }: Revision) =>
        !isStored || contains(call.repo.changelog.entry(rev).text);
      return call.where((revision) => mayMention(revision) && mentions(revision, contains));
    },
  },
  matching: {
    signature: "set[, fields]",
    help:
      "Changesets that equal a member in the fields, separated by spaces: description, summary, user, date, " +
      "branch, files, diff, phase, parents, substate, or the default metadata (user, description and date).",
    cost: READS_CHANGESET,
    evaluate: matching,
  },
};
