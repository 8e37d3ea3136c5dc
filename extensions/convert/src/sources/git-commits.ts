// How a Git commit's author, committer and headers become a changeset's.
import { type Config, HgError, toText } from "amalgam-hg";
import { asUnicode, type Commit } from "./source.ts";

const RESERVED_KEYS = ["author", "branch", "close", "committer", "parent", "tree"];
const EXCLUSIVE_ACTIONS = [
  ["messagedifferent", "messagealways"],
  ["dropcommitter", "replaceauthor"],
  ["dropcommitter", "messagealways"],
];

/** Each action of `git.committeractions`, with the word that it puts before the committer. */
function committerActions(config: Config): Map<string, string> {
  const actions = new Map<string, string>();
  for (const entry of config.list("convert", "git.committeractions")) {
    const [, name, prefix] = /^([^=]*)=?(.*)$/s.exec(entry) ?? [];
    if (!EXCLUSIVE_ACTIONS.flat().includes(name))
      throw new HgError("abort", `unknown committer action: ${name}`);
    actions.set(name, prefix || "committer:");
  }
  const clash = EXCLUSIVE_ACTIONS.find((pair) => pair.every((name) => actions.has(name)));
  if (clash) throw new HgError("abort", `committeractions cannot define both ${clash.join(" and ")}`);
  return actions;
}

/** Reads `NAME <ADDRESS> TIME ZONE`. */
function identity(header = "") {
  const words = header.match(/[^ \t-\r]+/g) ?? [];
  const [time = "0", zone = "+0000"] = words.splice(-2);
  const east = Number(zone.slice(-4, -2)) * 3600 + Number(zone.slice(-2)) * 60;
  const date = { time: Number(time) || 0, offset: (zone.at(-5) === "-" ? east : -east) || 0 };
  return { name: asUnicode(words.join(" ")), date };
}

export function commitReader(config: Config): (id: string, object: Uint8Array) => Commit {
  const keys = config.list("convert", "git.extrakeys");
  const reserved = RESERVED_KEYS.filter((key) => keys.includes(key));
  if (reserved.length > 0)
    throw new HgError("abort", `copying of extra key is forbidden: ${reserved.join(", ")}`);
  const actions = committerActions(config);
  const savesId = config.boolean("convert", "git.saverev");

  return (id, object) => {
    const [, head, body] = /^(.*?)(?:\n\n|$)(.*)$/s.exec(toText(object)) ?? [];
    const headers = Array.from(
      head.matchAll(/(?<=^|\n)([^ \n]+) ([^\n]*)/g),
      ([, key, value]) => [key, value] as const,
    );
    const values = new Map(headers);
    const committer = identity(values.get("committer"));
    const author = actions.has("replaceauthor") ? committer : identity(values.get("author"));
    const isOther = author.name !== committer.name && !actions.has("dropcommitter");
    const prefix = actions.get("messagealways") ?? (isOther ? actions.get("messagedifferent") : undefined);
    const extra = Object.fromEntries(headers.filter(([key]) => keys.includes(key)));
    return {
      id,
      parents: headers.flatMap(([key, value]) => (key === "parent" ? value : [])),
      otherParents: [],
      user: author.name || "unknown",
      date: committer.date,
      message: asUnicode(body) + (prefix && committer.name ? `\n${prefix} ${committer.name}\n` : ""),
      extra: savesId ? { ...extra, convert_revision: id } : extra,
      phase: "draft",
    };
  };
}
