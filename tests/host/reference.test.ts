// Writes docs/commands.md when run with `--update`, and otherwise checks that it is current.
import { expect, test } from "vitest";
import { splitShellWords } from "../../packages/base/src/platform/shell-words.ts";
import { byCategory } from "../../packages/commands/src/help/categories.ts";
import { commandCatalog, isDebugCommand } from "../../packages/commands/src/help/command-catalog.ts";
import { optionMeaning, optionSynopsis } from "../../packages/dispatch/src/help/command-help.ts";
import { GLOBAL_OPTIONS } from "../../packages/dispatch/src/options/global-options.ts";
import { parseOptions } from "../../packages/dispatch/src/options/parse.ts";
import { BUILT_IN } from "../../packages/dispatch/src/session/plugins.ts";
import { withAllExtensions } from "./all-extensions.ts";

const prose = (text) => text.replace(/[<*_[|\\]/g, "\\$&");

function paragraphsOf(text = "") {
  const paragraphs = text
    .replace(/^\n+|\s+$/g, "")
    .split(/\n{2,}/)
    .filter(Boolean);
  const isLaidOut = (paragraph) => /^[ \t]/m.test(paragraph) && !/^- /.test(paragraph);
  return paragraphs.map((paragraph) =>
    isLaidOut(paragraph) ? `\`\`\`\n${paragraph}\n\`\`\`` : prose(paragraph),
  );
}

function optionTable(options) {
  const rows = Object.entries(options).map(
    ([key, option]) =>
      `| \`${optionSynopsis(key, option).trim().replaceAll("|", "\\|")}\` | ${prose(optionMeaning(option))} |`,
  );
  return rows.length > 0 && ["| option | meaning |", "|---|---|", ...rows].join("\n");
}

function sectionOf({ name, aliases, usage, summary, description, examples = {}, options, invocable }) {
  const facts = [
    `${prose(summary[0].toUpperCase() + summary.slice(1))}.`,
    aliases.length > 0 && `Also ${aliases.map((alias) => `\`${alias}\``).join(", ")}.`,
    invocable.extension !== BUILT_IN && `Needs the \`${invocable.extension}\` extension.`,
  ];
  const synopsis = `    hg ${name} ${usage}`.trimEnd();
  return [
    `### ${name}`,
    synopsis,
    facts.filter(Boolean).join(" "),
    ...paragraphsOf(description),
    Object.entries(examples)
      .map(([line, meaning]) => `    ${line}  # ${meaning}`)
      .join("\n"),
    optionTable(options),
  ];
}

async function everyCommand() {
  const plugins = await withAllExtensions();
  const catalog = (await commandCatalog(plugins)).filter(({ invocable }) => "extension" in invocable);
  expect(catalog.map(({ name }) => name)).toEqual(
    plugins.commands
      .entries()
      .map(({ name }) => name)
      .sort(),
  );
  return catalog;
}

test("the command reference is current (regenerate it with `npm run docs`)", async () => {
  const commands = await everyCommand();
  const categories = byCategory(commands.filter((command) => !isDebugCommand(command)));
  const links = (members) => members.map(({ name }) => `[${name}](#${name.replaceAll(":", "")})`).join(", ");
  const debugRows = commands
    .filter(isDebugCommand)
    .map(({ name, summary }) => `| \`${name}\` | ${prose(summary)} |`);
  const blocks = [
    "# Commands",
    "`npm run docs` generates this page from the command table. `[+]` marks an option that can be repeated.",
    categories.map(([title, members]) => `- ${title}: ${links(members)}`).join("\n"),
    "## Options of every command",
    optionTable(GLOBAL_OPTIONS),
    ...categories.flatMap(([title, members]) => [`## ${title}`, ...members.flatMap(sectionOf)]),
    "## Looking inside a repository",
    ["| command | what it does |", "|---|---|", ...debugRows].join("\n"),
  ];
  await expect(`${blocks.filter(Boolean).join("\n\n")}\n`).toMatchFileSnapshot("../../docs/commands.md");
});

test("no command uses a letter twice, or one that every command has", async () => {
  for (const { name, options } of await everyCommand()) {
    const letters = Object.values({ ...GLOBAL_OPTIONS, ...options }).flatMap(({ short }) => short ?? []);
    expect(
      letters.filter((letter, at) => letters.indexOf(letter) !== at),
      name,
    ).toEqual([]);
  }
});

test("each example uses its command's own options", async () => {
  const commands = (await everyCommand()).filter((command) => command.examples && !isDebugCommand(command));
  expect(commands.map(({ name }) => name)).toEqual(expect.arrayContaining(["rebase", "histedit", "graft"]));
  for (const { name, options, examples } of commands) {
    for (const line of Object.keys(examples)) {
      const [, command, ...words] = splitShellWords(line);
      expect(command).toBe(name);
      expect(() => parseOptions(words, { ...GLOBAL_OPTIONS, ...options }), line).not.toThrow();
    }
  }
});
