import { type ConfigItem, defineExtension, PYTHON_HOOKS } from "amalgam-hg";
import { notify } from "./notify.ts";

const DESCRIPTION = `Mails subscribers about the changesets that arrive or leave. The hook keeps Mercurial's name, and needs no Python.

    [hooks]
    # one mail for each push; incoming gives one for each changeset, and outgoing one for what leaves
    changegroup.notify = python:hgext.notify.hook

    [notify]
    # until then, mails are only shown
    test = False

    [usersubs]
    # an address, and globs for the paths of repositories
    alice@example.com = */widgets, */gadgets

    [reposubs]
    # the other way round; a revset may follow a #
    */widgets#branch(stable) = qa@example.com, bob@example.com

A template may begin with headers, such as Subject and From, and a blank line. It can use {root}, {webroot} and
{baseurl}. See 'hg help config.email' and 'hg help config.smtp' for how mail is sent.`;

const section = "notify";

const TEXTS = {
  config: "A file with further [usersubs], [reposubs] and [notify] settings.",
  domain: "The domain for addresses that have none.",
  mbox: "A file to append the mails to, instead of sending them.",
  messageidseed: "Makes each Message-Id from this and the changeset's hash.",
  style: "A style for the changesets.",
  template: "A template for each changeset.",
  changegroup: "The template for that hook.",
  incoming: "The template for that hook.",
  outgoing: "The template for that hook.",
};

const SWITCHES = {
  test: [true, "Show the mails instead of sending them."],
  diffstat: [true, "Put a histogram before the diff."],
  merge: [true, "Tell of merges too."],
  fromauthor: [false, "Send from the user of the first changeset."],
  "reply-to-predecessor": [
    false,
    "Answer the mail about the changeset that was rewritten. Needs messageidseed.",
  ],
} as const;

const NUMBERS = {
  maxdiff: [300, "The most lines of the diff: 0 for none, -1 for all."],
  maxdiffstat: [-1, "The most lines of the histogram: -1 for all."],
  maxsubject: [67, "The most characters in the subject: 0 for all."],
  strip: [0, "How many leading slashes to cut from the repository's path for {webroot}."],
} as const;

function configItems(): ConfigItem[] {
  const sources = "Where the changesets must come from: serve, push, pull, unbundle or bundle.";
  return [
    ...Object.entries(TEXTS).map(([name, help]): ConfigItem => ({ section, name, type: "string", help })),
    ...Object.entries(SWITCHES).map(
      ([name, [value, help]]): ConfigItem => ({ section, name, type: "boolean", default: value, help }),
    ),
    ...Object.entries(NUMBERS).map(
      ([name, [value, help]]): ConfigItem => ({ section, name, type: "integer", default: value, help }),
    ),
    { section, name: "showfunc", type: "boolean", help: "Takes the place of diff.showfunc." },
    { section, name: "sources", type: "list", default: ["serve"], help: sources },
    { section: "usersubs", name: "*", type: "string" },
    { section: "reposubs", name: "*", type: "string" },
  ];
}

export default defineExtension({
  name: "notify",
  summary: "mail subscribers when changesets come or go",
  description: DESCRIPTION,
  setup(host) {
    host.configItems.add(...configItems());
    host.contribute(PYTHON_HOOKS, { name: "notify.hook", run: (call) => notify(call) });
  },
});
