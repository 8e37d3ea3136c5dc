// The program's own help. It is made without the server's settings, whose aliases and extensions are private.
import { toText } from "@amalgam/base/bytes";
import { BASIC_COMMANDS } from "@amalgam/commands/help/categories";
import { commandCatalog, isDebugCommand } from "@amalgam/commands/help/command-catalog";
import { TOPICS } from "@amalgam/commands/help/topics/all";
import { Config } from "@amalgam/config/config";
import { Plugins } from "@amalgam/dispatch/session/plugins";
import { html } from "../markup/html.ts";
import { heading } from "../parts/layout.ts";
import { ExplainedRefusal } from "../request/refusals.ts";
import type { Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const SURROUNDINGS = { cwd: "/", env: { HGRCPATH: "", HGRCSKIPREPO: "1" } };

interface Subject {
  readonly topic: string;
  readonly summary: string;
}

async function contentsViews({ links, site }: RepositoryVisit): Promise<Views> {
  const plugins = new Plugins(new Config(SURROUNDINGS), site.session.runtime.program.builtins);
  const catalog = await commandCatalog(plugins);
  const commands = catalog
    .filter((entry) => !isDebugCommand(entry))
    .map(({ name, summary }) => ({ topic: name, summary }));
  const subjects = {
    topics: TOPICS.map(({ names, title }) => ({ topic: names[0], summary: title })),
    earlycommands: commands.filter(({ topic }) => BASIC_COMMANDS.includes(topic)),
    othercommands: commands.filter(({ topic }) => !BASIC_COMMANDS.includes(topic)),
  };
  const row = ({ topic, summary }: Subject) =>
    html`<tr><th scope="row"><a href="${links.to("help", topic)}">${topic}</a></th><td class="fills">${summary}</td></tr>`;
  const card = (title: string, members: readonly Subject[]) =>
    html`<section class="card"><h2 class="strip">${title}</h2><table class="rows">${members.map(row)}</table></section>`;
  const body = [
    heading("Help"),
    card("Topics", subjects.topics),
    card("Main commands", subjects.earlycommands),
    card("Other commands", subjects.othercommands),
  ];
  return { html: () => ({ title: "Help", body }), json: () => subjects };
}

async function topicViews({ site }: RepositoryVisit, topic: string): Promise<Views> {
  const printed: Buffer[] = [];
  const streams = { out: (bytes: Uint8Array) => void printed.push(Buffer.from(bytes)), err() {} };
  const isKnown =
    /^[a-z][\w.-]{0,60}$/.test(topic) &&
    (await site.session.runCommandLine({ ...SURROUNDINGS, streams, args: ["help", topic] })) === 0;
  if (!isKnown)
    throw new ExplainedRefusal(
      404,
      `no such help topic: ${topic}`,
      `There is no help on '${topic}'. Help, at the foot of this page, lists the topics.`,
    );
  const text = toText(Buffer.concat(printed));
  return {
    html: () => ({
      title: `Help on ${topic}`,
      body: [heading(`Help on ${topic}`), html`<pre class="card text">${text}</pre>`],
    }),
    json: () => ({ topic, rawdoc: text }),
    raw: () => text,
  };
}

export function helpViews(visit: RepositoryVisit): Promise<Views> {
  const { revision: topic } = visit.address;
  return topic === undefined ? contentsViews(visit) : topicViews(visit, topic);
}
