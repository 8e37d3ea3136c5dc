import type { Changeset, MailMessage, Repository } from "amalgam-hg";
import { completed } from "./subscribers.ts";
import { summaryOf, type Text, webRootOf } from "./text.ts";

/** What a template cannot set as it likes, since they are worked out here or by the mailer. */
const OWN_HEADER =
  /^(date|subject|from|to|cc|bcc|message-id|x-hg-notification|mime-version|content-(type|transfer-encoding))$/i;

function messageIdOf({ config, mail }: Repository, { id, shortId }: Changeset): string {
  const { createHash, randomInt }: typeof import("node:crypto") = require("node:crypto");
  const seed = config.string("notify", "messageidseed");
  const domain = config.string("notify", "domain");
  if (!seed) return `<hg.${shortId}.${Math.floor(Date.now() / 1000)}.${randomInt(2 ** 47)}@${mail.hostName}>`;
  const digest = createHash("sha512").update(`${id}${seed}`).digest("hex");
  return `<hg.${digest.slice(0, 64)}@${domain || mail.hostName}>`;
}

/** The oldest version of a changeset that the repository has, other than itself. */
function firstVersionOf(repo: Repository, changeset: Changeset): Changeset | undefined {
  const ids = new Set([changeset.id]);
  for (const id of ids) for (const earlier of repo.obsolescence.predecessorsOf(id)) ids.add(earlier);
  const known = [...ids].slice(1).flatMap((id) => repo.find(id) ?? []);
  return known.sort((left, right) => left.rev - right.rev)[0];
}

export function messageOf(
  repo: Repository,
  changesets: readonly Changeset[],
  { headers, body }: Text,
  subscribers: readonly string[],
): MailMessage {
  const { ui, config } = repo;
  const [first] = changesets;
  const given = (wanted: string) => headers.find(([name]) => name.toLowerCase() === wanted)?.[1].trim();
  const subject =
    given("subject") ||
    `${webRootOf(repo)}: ${changesets.length > 1 ? `${changesets.length} new changesets` : summaryOf(repo, first)}`;
  const longest = config.integer("notify", "maxsubject") ?? 0;
  const author = config.boolean("notify", "fromauthor") && ui.toLocal(first.user);
  const sender = author || given("from") || config.string("email", "from") || ui.toLocal(ui.username());
  const answered =
    config.boolean("notify", "reply-to-predecessor") && !given("in-reply-to") && firstVersionOf(repo, first);
  const now = { time: Math.floor(Date.now() / 1000), offset: 0 };
  return {
    headers: [
      ...headers.filter(([name]) => !OWN_HEADER.test(name)),
      ["Date", repo.render("{sent|localdate|rfc822date}", first, { sent: now })],
      ["Subject", longest > 0 ? ui.truncate(subject, longest, "...") : subject],
      ["From", sender.includes("@") && !sender.includes("@localhost") ? sender : completed(config, sender)],
      ["X-Hg-Notification", `changeset ${first.shortId}`],
      ["Message-Id", given("message-id") || messageIdOf(repo, first)],
      ...(answered ? [["In-Reply-To", messageIdOf(repo, answered)] as const] : []),
      ["To", subscribers],
    ],
    parts: [{ contents: body, type: given("content-type")?.split(";")[0].trim() }],
  };
}
