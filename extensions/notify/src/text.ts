// What a notification says of its changesets.
import { type Changeset, type Repository, toText } from "amalgam-hg";

export interface Text {
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body: string;
}

/** Starts each line of a message in a trial rendering, which shows what lines the template itself begins. */
const MESSAGE_MARK = "\x01";
const HEADER = /^([!-9;-~]+):[ \t]*(.*)$/s;

/** The repository's path without the first `notify.strip` slashes and what precedes them. */
export function webRootOf({ root, config }: Repository): string {
  const steps = root.split("/");
  return steps
    .slice(Math.min(Math.max(0, config.integer("notify", "strip") ?? 0), steps.length - 1))
    .join("/");
}

export function summaryOf({ ui }: Repository, { message }: Changeset): string {
  return ui.toLocal(message.trimStart().split("\n", 1)[0]).trim();
}

function usualText(repo: Repository, changesets: readonly Changeset[], event: string): Text {
  const { ui, config, root } = repo;
  const webRoot = webRootOf(repo);
  const url = `${config.string("web", "baseurl") ?? ""}${webRoot}`;
  const heading = ({ shortId }: Changeset) =>
    `changeset ${shortId} in ${root}\ndetails: ${url}?cmd=changeset;node=${shortId}\n`;
  if (event === "changegroup")
    return {
      headers: [],
      body: changesets.map((each) => `${heading(each)}summary: ${summaryOf(repo, each)}\n`).join("\n"),
    };
  const [first] = changesets;
  const indented = ({ message }: Changeset) =>
    ui
      .toLocal(message)
      .replace(/\n(?=[^\n]*\S)/g, "\n\t")
      .trim();
  return {
    headers: [
      ["Subject", `changeset in ${webRoot}: ${summaryOf(repo, first)}`],
      ["From", ui.toLocal(first.user)],
    ],
    body: changesets.map((each) => `${heading(each)}description:\n\t${indented(each)}\n`).join("\n"),
  };
}

/** A line of a changeset's message never starts a header, nor ends the headers. */
function splitHeaders(text: string, trial: string): Text {
  const [lines, trialLines] = [text.split("\n"), trial.split("\n")];
  const headers: [string, string][] = [];
  let count = 0;
  for (const line of lines) {
    const isFromMessage = /^[^:]*/.exec(trialLines[count] ?? "")?.[0].includes(MESSAGE_MARK);
    const [, name, value] = (!isFromMessage && HEADER.exec(line)) || [];
    const last = headers.at(-1);
    if (name) headers.push([name, value]);
    else if (last && (isFromMessage || /^[ \t]/.test(line))) last[1] += `\n${line}`;
    else break;
    count++;
  }
  return { headers, body: lines.slice(lines[count] === "" ? count + 1 : count).join("\n") };
}

export function textOf(repo: Repository, changesets: readonly Changeset[], event: string): Text {
  const { ui, config, root } = repo;
  const template = config.string("notify", event) || config.string("notify", "template");
  const style = config.string("notify", "style");
  if (!template && !style) return usualText(repo, changesets, event);
  const keywords = { root, webroot: webRootOf(repo), baseurl: config.string("web", "baseurl") ?? "" };
  const render = (changeset: Changeset, more = {}) =>
    template
      ? repo.render(template, changeset, { ...keywords, ...more })
      : toText(ui.capture(() => repo.print([changeset], { style, keywords: { ...keywords, ...more } })));
  const marked = ({ message }: Changeset) => ({
    desc: ui.toLocal(message).replace(/^|\n/g, `$&${MESSAGE_MARK}`),
  });
  return splitHeaders(
    changesets.map((each) => render(each)).join(""),
    changesets.map((each) => render(each, marked(each))).join(""),
  );
}

function linesOf(text: string): string[] {
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

/** The histogram and the diff from before the first changeset to the last, cut to their limits. */
export function changesOf(repo: Repository, first: Changeset, last: Changeset): string {
  const { config, patches } = repo;
  const diff = { from: first.parents[0] ?? repo.nullChangeset, to: last, format: "configured" } as const;
  let text = "";
  const stat = config.boolean("notify", "diffstat") ? linesOf(patches.stat([diff])) : [];
  const [files, mostFiles] = [stat.length - 1, config.integer("notify", "maxdiffstat") ?? -1];
  if (mostFiles >= 0 && files > mostFiles) {
    stat.splice(mostFiles, files - mostFiles);
    text += `\ndiffstat (truncated from ${files} to ${mostFiles} lines):\n\n${stat.join("\n")}\n`;
  } else if (files > 0) text += `\ndiffstat:\n\n${stat.join("\n")}\n`;

  const mostLines = config.integer("notify", "maxdiff") ?? -1;
  const lines = mostLines === 0 ? [] : linesOf(toText(patches.make(diff)));
  if (lines.length === 0) return text;
  const isCut = mostLines > 0 && lines.length > mostLines;
  const size = isCut ? `truncated from ${lines.length} to ${mostLines}` : lines.length;
  return `${text}\ndiffs (${size} lines):\n\n${(isCut ? lines.slice(0, mostLines) : lines).join("\n")}`;
}
