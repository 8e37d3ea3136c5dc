// The pages that people write, against each other and against the program.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { splitShellWords } from "../../packages/base/src/platform/shell-words.ts";
import { findCommand } from "../../packages/dispatch/src/calls/find-command.ts";
import { factsOf } from "../../packages/dispatch/src/help/command-help.ts";
import { GLOBAL_OPTIONS } from "../../packages/dispatch/src/options/global-options.ts";
import { parseOptions } from "../../packages/dispatch/src/options/parse.ts";
import { program } from "../../packages/sdk/src/host.ts";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";
import { withAllExtensions } from "./all-extensions.ts";
import { testRepository } from "./repository.ts";

const DOCS = readdirSync(join(PROJECT_ROOT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const PAGES = ["README.md", "CONTRIBUTING.md", "examples/README.md", ...DOCS];
const WRITTEN_PAGES = PAGES.filter((page) => page !== "docs/commands.md");

/** The tutorial's own command, a word that stands for any, and what the launcher handles. */
const NOT_IN_THE_TABLE = /^hgc? (-R \S+ )?(review|[A-Z]+|--resident-server)\b/;

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

const read = (page: string) => readFileSync(join(PROJECT_ROOT, page), "utf8");
const proseOf = (page: string) => read(page).replace(FENCED, "");
const captured = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), ([, part]) => part);

function blocksOf(page: string, ...languages: string[]) {
  return [...read(page).matchAll(FENCED)].flatMap(([, language, text]) =>
    languages.includes(language) ? [text] : [],
  );
}

/** As GitHub makes them. */
function anchorsOf(page: string) {
  return captured(proseOf(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

function linksOf(page: string) {
  return captured(proseOf(page).replace(/`[^`\n]*`/g, ""), /\]\((?!https?:)([^)]+)\)/g).map((link) => {
    const [path, anchor] = link.split("#");
    return { link, anchor, file: path ? join(dirname(page), path) : page };
  });
}

function commandLinesOf(page: string) {
  const prose = proseOf(page);
  const code = [
    ...blocksOf(page, "sh", "console"),
    ...captured(prose, /^ {4}(.*)/gm),
    ...captured(prose, /`([^`\n]+)`/g),
  ].join("\n");
  return captured(code, /(?:^|^\$ |[(;&] ?)(hgc? (?:'[^'\n]*'|"[^"\n]*"|[^\n'"#;&|)\\])+)/gm);
}

test("every link leads to a file and a heading, and the README links to every page", () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page)
      .filter(
        ({ file, anchor }) =>
          !existsSync(join(PROJECT_ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
      )
      .map(({ link }) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
  expect(linksOf("README.md").map(({ file }) => file)).toEqual(expect.arrayContaining(DOCS));
});

test("every command line that a page shows has a real command and real flags", async () => {
  const plugins = await withAllExtensions();
  const lines = WRITTEN_PAGES.flatMap(commandLinesOf).filter((line) => !NOT_IN_THE_TABLE.test(line));
  expect(lines).toEqual(expect.arrayContaining(["hg pull ", "hg undo --list", "hg rebase --all-stacks"]));
  const wrong = [];
  for (const line of new Set(lines)) {
    try {
      const [name, ...words] = parseOptions(splitShellWords(line).slice(1), GLOBAL_OPTIONS, true).args;
      const own = name && (await factsOf(findCommand(program, plugins, name), plugins)).options;
      // Prose may name a flag without its value.
      parseOptions([...words, "VALUE"], { ...GLOBAL_OPTIONS, ...own });
    } catch (error) {
      wrong.push(`${line}: ${error.message}`);
    }
  }
  expect(wrong).toEqual([]);
});

test("every hgrc that a page shows has only known settings", async () => {
  const hgrc = WRITTEN_PAGES.flatMap((page) => blocksOf(page, "ini")).join("");
  const repo = await testRepository({ extensions: ["fix", "acl", "clonebundles", "mq", "largefiles"], hgrc });
  const problems = (await repo.run(["config", "--check"])).stdout.trim().split("\n");
  // The modules of these hooks are the reader's to write.
  expect(problems).toEqual([expect.stringContaining(".hg/hooks.ts"), expect.stringContaining("@team/hooks")]);
});

test("the README's first histedit works word for word", () => {
  const sandbox = new Sandbox(blocksOf("README.md", "ini").join(""));
  const [plan] = blocksOf("README.md", "");
  // The hashes depend on the time, so the plan names the changesets by their numbers.
  sandbox.run(`cat > plan <<'END'\n${plan.replace(/ [0-9a-f]{12}/g, "")}END`);
  const shown = blocksOf("README.md", "console").join("");
  const editor = `export HGEDITOR="cp '${sandbox.path}/plan'"`;
  const output = sandbox.transcript([editor, ...captured(shown, /^\$ (.*)/gm)].join("\n"));
  expect(output.slice(output.indexOf("\n") + 1)).toBe(shown);
});
