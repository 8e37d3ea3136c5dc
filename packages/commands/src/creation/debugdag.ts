import { NULL_REV } from "@amalgam/base/node-id";
import { parentsOf } from "@amalgam/store/revlog/graph";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";

const LINE_WIDTH = 70;

const options = {
  tags: { short: "t", type: "boolean", help: "label changesets with their tags" },
  branches: { short: "b", type: "boolean", help: "say where the branch changes" },
  dots: { type: "boolean", help: "write a run of changesets as dots" },
  spaces: { short: "s", type: "boolean", help: "put spaces between the elements" },
} as const;

function quoted(name: string): string {
  return /^[a-z0-9]*$/i.test(name) ? name : `"${name.replace(/["\\]/g, "\\$&")}"`;
}

/** The elements of the text, with a `+` for each changeset that follows the one before. */
function* elementsOf({
  repo,
  options: { tags, branches, dots },
}: BuiltinCall<typeof options>): Iterable<string> {
  const labels = new Map<number, string>();
  const fresh = dots ? ["\n"] : [];
  let branch = "default";
  for (let rev = 0; rev < repo.changelog.length; rev++) {
    const changeset = repo.changeset(rev);
    if (branches && changeset.branch !== branch) yield* ["\n", `@${quoted(changeset.branch)}`];
    branch = changeset.branch;
    const parents = parentsOf(repo.changelog, rev).filter((parent) => parent !== NULL_REV);
    const references = parents.map((parent) =>
      parent === rev - 1 ? "" : (labels.get(parent) ?? rev - parent),
    );
    if (parents.length === 0 && rev > 0) yield* [...fresh, "$"];
    if (references.join("/") === "") yield dots ? "." : "+";
    else yield* [...fresh, `*${references.join("/")}`];
    for (const name of tags ? changeset.tags : []) {
      labels.set(rev, quoted(name));
      yield* [`:${quoted(name)}`, "\n"];
    }
  }
}

function withCountedRuns(elements: Iterable<string>): string[] {
  const counted: string[] = [];
  for (const element of elements) {
    if (element !== "+") counted.push(element);
    else counted.push(`+${1 + (counted.at(-1)?.startsWith("+") ? Number(counted.pop()) : 0)}`);
  }
  return counted;
}

export default defineBuiltin({
  summary: "describe the shape of the history in the text that debugbuilddag reads",
  options,
  arguments: { max: 0 },
  run(call) {
    const lines = [""];
    for (const element of withCountedRuns(elementsOf(call))) {
      const line = lines[lines.length - 1];
      const gap = call.options.spaces && line && element !== "." ? " " : "";
      if (element === "\n") lines.push("");
      else if (line.length + element.length >= LINE_WIDTH) lines.push(element);
      else lines[lines.length - 1] += gap + element;
    }
    for (const line of lines.filter(Boolean)) call.ui.write(`${line}\n`);
  },
});
