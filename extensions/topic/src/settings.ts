import type { ConfigItem } from "amalgam-hg";

const section = "experimental";

const COLORS = {
  "topic.active": "green",
  "topic.list.unstablecount": "red",
  "topic.list.headcount.multiple": "yellow",
  "topic.list.behindcount": "cyan",
  "topic.list.behinderror": "red",
  "log.topic": "green_background",
  "stack.index": "yellow",
  "stack.index.base": "none dim",
  "stack.index.current": "cyan",
  "stack.desc.base": "none dim",
  "stack.desc.current": "cyan",
  "stack.shortnode.current": "cyan",
  "stack.state.base": "dim",
  "stack.state.clean": "green",
  "stack.state.current": "cyan bold",
  "stack.state.orphan": "red",
  "stack.state.content-divergent": "red",
  "stack.state.phase-divergent": "red",
  "stack.summary.behindcount": "cyan",
  "stack.summary.behinderror": "red",
  "stack.summary.headcount.multiple": "yellow",
};

export function settings(): ConfigItem[] {
  return [
    {
      section,
      name: "topic-mode",
      type: "string",
      help: `What a commit without a topic meets: ignore, warning, enforce (a refusal) or random (an invented topic). \
The last two spare merges, and enforce-all and random-all do not.`,
    },
    { section, name: "enforce-topic", type: "boolean", help: "An older way to say topic-mode = enforce." },
    {
      section,
      name: "topic-mode.server",
      type: "string",
      default: "ignore",
      help: "What a pushed draft without a topic meets: ignore, warning or enforce.",
    },
    {
      section,
      name: "enforce-single-head",
      type: "boolean",
      help: "Refuses whatever leaves a branch or a topic with two open heads.",
    },
    {
      section,
      name: "topic.publish-bare-branch",
      type: "boolean",
      help: "With phases.publish = no, publishes the pushed changesets that have no topic.",
    },
    {
      section,
      name: "topic.allow-publish",
      type: "boolean",
      default: true,
      help: "Turn it off to refuse whatever would make a changeset public.",
    },
    {
      section,
      name: "topic.server-gate-topic-changesets",
      type: "boolean",
      help: "Offers topics only to clients that have the extension. Others can still ask for one by name.",
    },
    {
      section,
      name: "topic.linear-merge",
      type: "string",
      default: "reject",
      help: "With allow-from-bare-branch, a branch can merge a topic that is already on top of it.",
    },
    { section: "devel", name: "randomseed", type: "integer" },
    ...Object.entries(COLORS).map(
      ([name, effects]): ConfigItem => ({ section: "color", name, type: "string", default: effects }),
    ),
  ];
}
