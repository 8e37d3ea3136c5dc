// The parts of a user such as `Alice Smith <alice@example.com>`.
import { splitLines, splitWords } from "@amalgam/base/strings";

export function emailOf(user: string): string {
  const end = user.indexOf(">");
  return user.slice(user.indexOf("<") + 1, end < 0 ? undefined : end);
}

export function personOf(user: string): string {
  if (!user.includes("@")) return user;
  if (!user.includes("<")) return user.slice(0, user.indexOf("@")).replaceAll(".", " ");
  return user
    .slice(0, user.indexOf("<"))
    .replace(/^[ "]+|[ "]+$/g, "")
    .replaceAll('\\"', '"');
}

export function domainOf(user: string): string {
  return user.includes("@") ? user.slice(user.indexOf("@") + 1).split(">")[0] : "";
}

/** What stands before the `@`. */
export function mailboxOf(user: string): string {
  const before = user.split("@")[0];
  return before.slice(before.indexOf("<") + 1);
}

export function shortUser(user: string): string {
  return mailboxOf(user).split(/[ .]/)[0];
}

/**
 * A `.mailmap` file. Each line gives a proper name, a proper address or both, and then the address (and
 * perhaps the name) that they replace.
 */
export class Mailmap {
  private readonly replacements = new Map<string, { readonly name?: string; readonly email: string }>();

  constructor(text: string) {
    for (const line of splitLines(text)) this.addLine(line);
  }

  apply(user: string): string {
    if (!/^[^<]+\s<[^<>]+@[^<>]+>$/.test(user)) return user;
    const [name, email] = [personOf(user), emailOf(user)];
    const proper = this.replacements.get(`${email}\n${name}`) ?? this.replacements.get(email);
    return this.replacements.size === 0 ? user : `${proper?.name || name} <${proper?.email || email}>`;
  }

  private addLine(line: string): void {
    const names: string[] = [];
    const emails: string[] = [];
    let words: string[] = [];
    for (const word of splitWords(line)) {
      if (word.startsWith("#") || emails.length === 2) break;
      if (!word.startsWith("<") || !word.endsWith(">")) {
        words.push(word);
        continue;
      }
      emails.push(emailOf(word));
      if (words.length > 0) names.push(words.join(" "));
      words = [];
    }
    if (emails.length === 0 || (names.length === 0 && emails.length < 2)) return;
    const key = names.length === 2 ? `${emails.at(-1)}\n${names[1]}` : `${emails.at(-1)}`;
    this.replacements.set(key, { name: names[0], email: emails[0] });
  }
}
