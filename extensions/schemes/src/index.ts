import { type Config, defineExtension, HgError, URL_SCHEMES } from "amalgam-hg";

/** Mercurial's, which old `[paths]` and `.hgsub` files may still use. */
const PREDEFINED = new Map([
  ["py", "http://hg.python.org/"],
  ["bb", "https://bitbucket.org/"],
  ["bb+ssh", "ssh://hg@bitbucket.org/"],
  ["gcode", "https://{1}.googlecode.com/hg/"],
  ["kiln", "https://{1}.kilnhg.com/Repo/"],
]);

const PART = /\{(\d+)\}/g;

function expand(config: Config, location: string): string | undefined {
  const [, scheme, slashes, rest] = /^([a-z\d+.-]+):(\/\/)?(.*)$/is.exec(location) ?? [];
  const form = scheme && (config.string("schemes", scheme) ?? PREDEFINED.get(scheme));
  if (!form) return undefined;
  if (!slashes) throw new HgError("abort", `no '://' in scheme url '${location}'`);
  if (form.replace(PART, "").includes("{"))
    throw new HgError("config", `schemes.${scheme} can only have {1}, {2} and so on in braces`);
  const count = Math.max(0, ...Array.from(form.matchAll(PART), ([, number]) => Number(number)));
  const parts = rest.split("/");
  if (parts.length < count)
    throw new HgError(
      "input",
      `'${location}' has fewer than the ${count} parts that schemes.${scheme} needs`,
    );
  return form.replace(PART, (_, number) => parts[number - 1] ?? "") + parts.slice(count).join("/");
}

export default defineExtension({
  name: "schemes",
  summary: "shorten URLs with schemes of your own",
  description: `With these, work://tool is https://hg.example.com/tool, and team://red/tool is ssh://red.example.com/hg/tool:

  [schemes]
  work = https://hg.example.com/
  team = ssh://{1}.example.com/hg/

{1}, {2} and so on stand for the parts between the slashes, and what is left is added at the end.`,
  setup(host) {
    host.configItems.add({ section: "schemes", name: "*", type: "string", help: "What NAME:// stands for." });
    host.contribute(URL_SCHEMES, { expand: (location) => expand(host.config, location) });
    host.commands.add({
      name: "debugexpandscheme",
      summary: "show what a short URL stands for",
      usage: "URL",
      arguments: { min: 1, max: 1 },
      repository: "none",
      run: ({ ui, config, args: [location] }) => ui.write(`${expand(config, location) ?? location}\n`),
    });
  },
});
