import {
  type CommandCall,
  createRepository,
  defineCommand,
  type OptionValues,
  parseConfig,
  platform,
  toBytes,
  toText,
} from "amalgam-hg";
import { Expander } from "./expander.ts";
import { configuredMaps, defaultMaps, type KeywordMaps } from "./maps.ts";

const FILE = "demo.txt";
const BRANCH = "demobranch";
const MESSAGE = "hg keyword configuration and expansion example";

const options = {
  default: { short: "d", type: "boolean", help: "show the usual keywords instead of the configured ones" },
  rcfile: {
    short: "f",
    type: "string",
    valueName: "FILE",
    help: "take further keywords from this hgrc file",
  },
} as const;

type DemoCall = CommandCall<OptionValues<typeof options>, "optional">;

function customMaps({ ui, args, options: { rcfile } }: DemoCall): [string, string][] {
  const read = (text: string, name: string) => parseConfig(toBytes(text), name).items("keywordmaps");
  return [
    ...(rcfile ? read(ui.readTextFile(rcfile), rcfile) : []),
    ...read(`[keywordmaps]\n${args.join("\n")}\n`, "arguments"),
  ];
}

function chooseMaps(call: DemoCall): KeywordMaps {
  const { ui, config, args, options } = call;
  const current = config.items("keywordmaps");
  const usual = `default ${config.boolean("keywordset", "svn") ? "svn" : "cvs"} keywordset`;
  if (args.length > 0 || options.rcfile) {
    ui.status("\n\tconfiguration using custom keyword template maps\n");
    if (current.length > 0) ui.status("\textending current template maps\n");
    if (options.default || current.length === 0) ui.status(`\toverriding ${usual}\n`);
    return new Map([...current, ...customMaps(call)]);
  }
  ui.status(`\n\tconfiguration using ${options.default ? usual : "current keyword template maps"}\n`);
  if (!options.default) return configuredMaps(config);
  if (current.length > 0) ui.status("\tdisabling current template maps\n");
  return defaultMaps(config);
}

function showSettings({ ui, config }: DemoCall, maps: KeywordMaps): void {
  const sections = {
    keyword: new Map([...config.items("keyword"), [FILE, ""]]),
    keywordset: new Map([
      ...config.items("keywordset"),
      ["svn", config.boolean("keywordset", "svn") ? "True" : "False"],
    ]),
    keywordmaps: maps,
  };
  ui.write("[extensions]\nkeyword =\n");
  for (const [section, items] of Object.entries(sections)) {
    ui.write(`[${section}]\n`);
    for (const name of [...items.keys()].sort()) ui.write(`${name} = ${items.get(name)}\n`);
  }
}

async function showExpansion({ ui, config }: DemoCall, root: string, maps: KeywordMaps): Promise<void> {
  const repo = await createRepository(root, {
    env: ui.env,
    config: Object.fromEntries([
      ["extensions.keyword", ""],
      ...config.items("hooks").map(([name]) => [`hooks.${name}`, ""]),
      ...[...maps].map(([name, template]) => [`keywordmaps.${name}`, template]),
    ]),
  });
  try {
    const contents = toBytes(
      [...maps.keys()]
        .sort()
        .map((name) => `$${name}$\n`)
        .join(""),
    );
    ui.note(`\nkeywords written to ${FILE}:\n${toText(contents)}`);
    ui.note(`hg ci -m '${MESSAGE}'\n`);
    const files = new Map([[FILE, { contents }]]);
    const changeset = repo.createChangeset({
      parents: [],
      files,
      message: MESSAGE,
      user: ui.username(),
      extra: { branch: BRANCH },
    });
    ui.status("\n\tkeywords expanded\n");
    ui.write(new Expander(repo).expandAsIn(changeset, FILE, contents));
  } finally {
    repo.close();
  }
}

export default defineCommand({
  name: "kwdemo",
  summary: "show the keyword settings, and what they expand to",
  description: `The example is made in a temporary repository. Arguments such as 'Branch = {branch}' add keywords, for
trying out templates.`,
  usage: "[-d] [-f RCFILE] [TEMPLATEMAP]...",
  options,
  repository: "optional",
  async run(call) {
    const root = platform.files.makeTemporaryFolder("kwdemo.", call.ui.env);
    try {
      call.ui.note(`creating temporary repository at ${root}\n`);
      const maps = chooseMaps(call);
      showSettings(call, maps);
      await showExpansion(call, root, maps);
    } finally {
      platform.files.remove(root);
    }
  },
});
