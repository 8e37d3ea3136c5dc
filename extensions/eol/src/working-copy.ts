import { type FilteredFile, HgError, isHgError, platform, type Repository, toBytes } from "amalgam-hg";
import { asText, convert, isInconsistent } from "./line-ends.ts";
import { conversionOf, RULES_FILE, Rules, storedRules } from "./rules.ts";

/** The rules by which the dirstate's files were last found to be clean. */
const CACHE_FILE = "eol.cache";

/** Not through the working copy, whose filters would need the rules. */
function readRulesFile({ root }: Repository): Uint8Array | undefined {
  try {
    return platform.files.read(platform.paths.join(root, RULES_FILE));
  } catch {
    return undefined;
  }
}

function recheckIfRulesChanged(repo: Repository, contents: Uint8Array): void {
  const cached = repo.metadata.read(CACHE_FILE);
  if (cached && Buffer.compare(cached, contents) === 0) return;
  try {
    repo.workingCopy.recheck(repo.workingCopy.parent.paths());
    repo.metadata.write(CACHE_FILE, contents);
  } catch (error) {
    // A repository that cannot be written to must still be readable.
    if (!isHgError(error) && !(error instanceof Error && "code" in error)) throw error;
  }
}

export function convertLineEnds(repo: Repository): void {
  const { hooks, workingCopy } = repo;
  const onDisk = readRulesFile(repo);
  let known = onDisk && { rules: Rules.parse(repo, onDisk) };
  const rules = () => {
    known ??= {
      rules: Rules.parse(repo, repo.size > 0 ? storedRules(repo, repo.changeset("tip")) : undefined),
    };
    return known.rules;
  };
  if (onDisk && rules()) recheckIfRulesChanged(repo, onDisk);

  const to =
    (form: "stored" | "working") =>
    (contents: Uint8Array, { path, flag }: FilteredFile) => {
      const current = rules();
      const style = flag === "l" ? undefined : current?.styleOf(path);
      return current && style ? convert(contents, style[form], current.conversion) : contents;
    };
  hooks.encode.tap("eol", to("stored"));
  hooks.decode.tap("eol", to("working"));
  for (const [name, lineEnd] of [
    ["to-lf", "\n"],
    ["cleverencode:", "\n"],
    ["to-crlf", "\r\n"],
    ["cleverdecode:", "\r\n"],
  ] as const) {
    workingCopy.defineFilter(name, (contents) =>
      convert(contents, lineEnd, rules()?.conversion ?? conversionOf(repo.config)),
    );
  }

  hooks.eventNamed("preupdate").tap("eol", ({ parent1 }) => {
    const contents = storedRules(repo, repo.find(parent1));
    if (contents) known = { rules: Rules.parse(repo, contents) };
  });
  hooks.beforeCommit.tap("eol", (paths) => {
    for (const path of paths.filter((candidate) => rules()?.mustBeConsistent(candidate))) {
      const text = asText(workingCopy.read(path) ?? toBytes(""));
      if (text && isInconsistent(text)) throw new HgError("abort", `inconsistent newline style in ${path}\n`);
    }
  });
}
