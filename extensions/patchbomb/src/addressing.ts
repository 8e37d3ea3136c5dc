// Who the messages are from and for, and how they hang together.
import { HgError, type MailMessage } from "amalgam-hg";
import type { Draft } from "./drafts.ts";
import type { Call } from "./options.ts";

export type AddressHeader = readonly [name: string, addresses: readonly string[]];

function configured({ config }: Call, name: string): string | undefined {
  return config.string("email", name) || config.string("patchbomb", name);
}

export function senderOf(call: Call): string {
  const { ui, options } = call;
  const given = options.from || configured(call, "from");
  if (given) return given;
  const user = ui.toLocal(ui.username());
  return ui.prompt(`From [${user}]:`, user);
}

/** The headers that have any address. The user is asked for `To` and `Cc` unless they are set, even to nothing. */
export function recipientsOf(call: Call): AddressHeader[] {
  const { ui, config, options } = call;
  function addresses(header: string, given: readonly string[], asks = false): AddressHeader {
    if (given.length > 0) return [header, given];
    const name = header.toLowerCase();
    const isSet = config.has("email", name) || config.has("patchbomb", name);
    const text = asks && !isSet ? ui.prompt(`${header}:`, "") : configured(call, name);
    return [header, text ? [text] : []];
  }
  const to = addresses("To", options.to, true);
  if (!/[^\s,]/.test(to[1].join(""))) throw new HgError("abort", "no recipient addresses provided");
  const others = [
    addresses("Cc", options.cc, true),
    addresses("Bcc", options.bcc),
    addresses("Reply-To", options.replyTo),
  ];
  return [to, ...others].filter(([, list]) => list.length > 0);
}

function bracketed(id: string): string {
  return `<${id.replace(/^<|>$/g, "")}>`;
}

/** Each is a second later than the one before, so that mail programs sort them in order. */
export function threaded(
  { repo, options }: Call,
  drafts: readonly Draft[],
  addresses: readonly AddressHeader[],
  start: number,
): MailMessage[] {
  const ids = drafts.map(({ position, covers }, offset) =>
    bracketed(
      `${position ? covers[0].id.slice(0, 20) : "patchbomb"}.${start + offset}@${repo.mail.hostName}`,
    ),
  );
  const firstPatch = drafts.findIndex(({ position }) => position);
  const answered = options.inReplyTo && bracketed(options.inReplyTo);
  // Patches answer the introduction. Without one they answer what the user named, or else the first patch.
  const root = (firstPatch === 0 && answered) || ids[0];
  return drafts.map(({ subject, parts, covers, position }, offset) => {
    const parent = offset === 0 ? answered : root;
    const sent = { time: start + offset, offset: 0 };
    const headers: Record<string, string | undefined> = {
      Subject: subject,
      "X-Mercurial-Node": position && covers[0].id,
      "X-Mercurial-Series-Index": position && String(position.index),
      "X-Mercurial-Series-Total": position && String(position.total),
      "Message-Id": ids[offset],
      "X-Mercurial-Series-Id": position && ids[firstPatch],
      "In-Reply-To": parent || undefined,
      References: parent || undefined,
      "User-Agent": "Mercurial-patchbomb/7.1.2 (Amalgam)",
      Date: repo.render("{sent|localdate|rfc822date}", repo.nullChangeset, { sent }),
    };
    const present = Object.entries(headers).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, value] as const],
    );
    return { headers: [...present, ...addresses], parts };
  });
}
