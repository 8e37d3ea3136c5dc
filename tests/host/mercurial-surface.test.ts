// Everything that Mercurial 7 names is here too, or is on a list of deliberate gaps.
import { expect, onTestFinished } from "vitest";
import { Config } from "../../packages/config/src/config.ts";
import { findCommand } from "../../packages/dispatch/src/calls/find-command.ts";
import { prepareCommand } from "../../packages/dispatch/src/calls/prepare-command.ts";
import { GLOBAL_OPTIONS } from "../../packages/dispatch/src/options/global-options.ts";
import { Spellings } from "../../packages/dispatch/src/options/spellings.ts";
import { Plugins } from "../../packages/dispatch/src/session/plugins.ts";
import { program } from "../../packages/sdk/src/host.ts";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const EXTENSIONS =
  "absorb amend children churn closehead convert extdiff fetch fix gpg histedit journal keyword rebase share show split transplant uncommit";
const HGRC = `[extensions]\n${EXTENSIONS.replaceAll(/\w+ ?/g, "$&=\n")}`;

/** For Mercurial's own developers and tests, or for formats that we refuse. */
const MISSING_COMMANDS = `debug-delta-find debug-repair-issue6528 debug::fast-upgrade
  debug::revlog-reencoded-delta-info debug::stable-tail-sort debug::stable-tail-sort-leaps debug::unbundle
  debugantivirusrunning debugchangedfiles debugcvsps debugdirstateignorepatternshash 
  debugindexstats debugmanifestfulltextcache debugpvec debugserve
  debugshell debugsidedata debugssl debugsvnlog debugwireproto`;

const MISSING_FLAGS = {
  absorb: "style",
  debugdiscovery: "old nonheads seed local-as-revs remote-as-revs template",
  debugindexdot: "include template rev common",
  serve: "templates style",
};

/** Those of its test suite and its Python, and of extensions that we lack. */
const UNKNOWN_SETTINGS = /^(devel|blackbox)\.|^ui\._|^rhg\.fallback-exectutable$/;

const words = (text = "") => text.match(/\S+/g) ?? [];
const prefixesOf = (name: string) => Array.from(name, (_, index) => name.slice(0, index + 1));

function mercurial(command: string, hgrc = HGRC) {
  return new Sandbox(hgrc).transcript(command, "mercurial7").replace(/^\$ .*\n/gm, "");
}

function commandsOf(hgrc: string) {
  const lines = mercurial("hg debugcommands", hgrc).matchAll(/^(\S+): (.*)$/gm);
  return new Map(Array.from(lines, ([, name, flags]) => [name, flags.split(", ").filter(Boolean)]));
}

async function pluginsWith(names: readonly string[]) {
  const plugins = new Plugins(new Config(), program.builtins);
  for (const { name, load } of program.bundled)
    if (names.includes(name)) plugins.install((await load()).default);
  return plugins;
}

comparisonTest(
  "every command and flag is here or is a known gap, and no abbreviation finds another",
  async () => {
    const [core, all] = [commandsOf(""), commandsOf(HGRC)];
    const plugins = await pluginsWith(words(EXTENSIONS));
    expect(program.mercurial.commands()).toEqual([...core.keys()]);
    const globals = words(mercurial("hg debugcomplete -o")).flatMap(
      (flag) => /^--(.*)/.exec(flag)?.[1] ?? [],
    );
    for (const [name, flags] of all) {
      expect(program.mercurial.flagsOf(name), name).toEqual(core.get(name) ?? flags);
      const entry = plugins.commands.get(name);
      if (!entry) {
        expect(words(MISSING_COMMANDS)).toContain(name);
        continue;
      }
      const { options } = await prepareCommand(plugins, entry);
      const spellings = new Spellings({ ...options, ...GLOBAL_OPTIONS }, () =>
        program.mercurial.flagsOf(name),
      );
      const theirs = [...flags, ...globals];
      expect(words(MISSING_FLAGS[name]), name).toEqual(
        expect.arrayContaining(theirs.filter((flag) => !spellings.get(flag))),
      );
      // What starts with "no" may be the opposite of any flag, which the list does not show.
      for (const typed of theirs
        .flatMap(prefixesOf)
        .filter((prefix) => !/^no?$|^no-/.test(prefix) && !spellings.get(prefix))) {
        const meant = theirs.includes(typed) ? [typed] : theirs.filter((flag) => flag.startsWith(typed));
        const found = spellings
          .expand(typed)
          .filter((flag) => !theirs.includes(`no-${flag}`) || theirs.includes(flag));
        expect(found.length > 1 || found, `${name} --${typed}`).toEqual(meant.length > 1 || meant);
      }
    }
  },
);

comparisonTest("an abbreviated command is Mercurial's, or is refused", async () => {
  const plugins = await pluginsWith([]);
  const rows = mercurial("hg debugcomplete -v; hg debugcomplete -v debug", "").trim().split("\n").map(words);
  for (const typed of new Set(rows.flat().flatMap(prefixesOf))) {
    const exact = rows.filter((names) => names.includes(typed));
    const starting = rows.filter((names) => names.some((name) => name.startsWith(typed)));
    const ordinary = starting.filter(
      (names) =>
        ![names[0], names.find((name) => name.startsWith(typed))].some((name) => name.startsWith("debug")),
    );
    const meant = [exact, ordinary, starting].find((found) => found.length > 0) ?? [];
    const [only, other] = new Set(meant.map((names) => names.find((name) => name.startsWith(typed))));
    const expected =
      other && exact.length === 0 ? undefined : plugins.commands.get(exact.length > 0 ? typed : only);
    const find = () => findCommand(program, plugins, typed).name;
    if (expected) expect(find(), typed).toBe(expected.name);
    else expect(find, typed).toThrow(/is ambiguous|unknown command/);
  }
});

comparisonTest("every predicate, template word, merge tool, setting and capability is known", async () => {
  const repo = await createTestRepository({ hgrc: HGRC });
  onTestFinished(() => repo.close());
  const topics = {
    revisions: /^ {4}"(\w+)\(/gm,
    filesets: /^ {4}"(\w+)\(/gm,
    templates: /^ {4}([a-z_\d]+)(?:\(.*\)$| {2,}[A-Z]|$)/gm,
    "merge-tools": /^ {4}"(:[\w-]+)"$/gm,
  };
  for (const [topic, entry] of Object.entries(topics)) {
    const names = Array.from(mercurial(`hg help -v ${topic}`).matchAll(entry), ([, name]) => name);
    const ours = new Set((await repo.run(["help", "-v", topic])).stdout.match(/:[\w-]+|\w+/g));
    expect(names.length, topic).toBeGreaterThan(10);
    expect(
      names.filter((name) => !ours.has(name)),
      topic,
    ).toEqual([]);
  }

  const { known } = new Config();
  const settings = [...mercurial("hg config --exp-all-known", "").matchAll(/^([\w-]+)\.([^=\n]+)=/gm)];
  const unknown = settings
    .filter(([, section, name]) => !known.find(section, name))
    .map(([, section, name]) => `${section}.${name}`);
  expect(settings.length).toBeGreaterThan(500);
  expect(unknown.filter((key) => !UNKNOWN_SETTINGS.test(key))).toEqual([]);

  // A server that fetched any URL that a pusher names could be aimed at whatever it can reach.
  const theirs = mercurial(`hg debugcapabilities '${repo.root}'`).replace(
    /%0Aremote-changegroup.*?https| {2}remote-changegroup\n.*\n.*\n/g,
    "",
  );
  expect((await repo.run(["debugcapabilities", "."])).stdout).toBe(theirs);
});
