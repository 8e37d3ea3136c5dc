// Who we say that we are: `[auth]`, the URL and prompts.

import { fromByteString, sortedText, toByteString, toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { splitWords } from "@amalgam/base/strings";
import { formatUrl, parseUrl, type Url } from "@amalgam/config/url";
import type { PeerContext } from "../peer.ts";

type Context = Pick<PeerContext, "ui" | "config">;
/** What it takes to read `[auth]`, which asks the user nothing. */
type Settings = Pick<Context, "config"> & { readonly ui: Pick<Context["ui"], "env" | "warn"> };

export interface Login {
  readonly user: string;
  readonly password: string;
}

export type AuthGroup = Partial<
  Record<"prefix" | "username" | "password" | "key" | "cert" | "schemes", string>
>;

/** The address as it may be stored, or handed to hooks. */
export function withoutPassword(url: Url): string {
  return formatUrl({ ...url, password: undefined });
}

export function withoutSecrets(url: Url): string {
  return withoutPassword({ ...url, user: undefined, query: undefined });
}

function authGroups({ ui, config }: Settings): Map<string, AuthGroup> {
  const groups = new Map<string, AuthGroup>();
  for (const [key, value] of config.items("auth")) {
    const dot = key.lastIndexOf(".");
    if (key === "cookiefile") continue;
    if (dot < 0) {
      ui.warn(`ignoring invalid [auth] key '${key}'\n`);
      continue;
    }
    const [name, setting] = [key.slice(0, dot), key.slice(dot + 1)];
    const isExpanded = ["username", "cert", "key"].includes(setting);
    groups.set(name, { ...groups.get(name), [setting]: isExpanded ? expandPath(value, ui.env) : value });
  }
  return groups;
}

/** A prefix that is only a host must match a whole host: `example.com` says nothing of `example.com.invalid`. */
function coversAddress(prefix: string, address: string): boolean {
  return address.startsWith(prefix) && (prefix.includes("/") || /^[:/]/.test(address.slice(prefix.length)));
}

/** The group of `[auth]` with the longest prefix of the URL. */
export function findAuthGroup(context: Settings, url: Url): AuthGroup | undefined {
  const address = withoutSecrets(url).replace(/^\w+:\/\//, "");
  const groups = authGroups(context);
  let best: AuthGroup | undefined;
  let bestLength = 0;
  for (const name of sortedText(groups.keys())) {
    const group = groups.get(name) ?? {};
    if (!group.prefix || (url.user && (group.username ?? url.user) !== url.user)) continue;
    const hasScheme = group.prefix.includes("://");
    const parsed = parseUrl(hasScheme ? group.prefix : `https://${group.prefix}`);
    if (parsed.user && parsed.user !== url.user) continue;
    const prefix = group.prefix.replace(/^\w+:\/\//, "").replace(/^[^/]*@/, "");
    const schemes = hasScheme ? [parsed.scheme] : splitWords(group.schemes ?? "https");
    if (!schemes.includes(url.scheme) || (prefix !== "*" && !coversAddress(prefix, address))) continue;
    if (prefix.length > bestLength || (prefix.length === bestLength && !best?.username && group.username)) {
      [best, bestLength] = [group, prefix.length];
    }
  }
  return best;
}

/** The login for a server that asks for one: from the URL, from `[auth]`, or from the user. */
export function findLogin(context: Context, url: Url, realm: string): Login {
  const { ui } = context;
  const group = url.user && url.password ? undefined : findAuthGroup(context, url);
  const user = url.user || group?.username;
  const password = url.password || group?.password;
  if (user && password) return { user, password };
  const message = `http authorization required for ${withoutSecrets(url)}`;
  if (!ui.interactive) throw new HgError("abort", message);
  ui.write(`${message}\nrealm: ${realm}\n`);
  if (user) ui.write(`user: ${user}\n`);
  return { user: user || ui.prompt("user:", ""), password: password || ui.password("password: ") };
}

export function basicAuthorization({ user, password }: Login): string {
  return `Basic ${toBytes(`${user}:${password}`).toString("base64")}`;
}

/** What a server asks of us in `WWW-Authenticate`. */
export class Challenge {
  private answerCount = 0;

  private constructor(
    private readonly isDigest: boolean,
    private readonly fields: ReadonlyMap<string, string>,
  ) {}

  /** Undefined unless the server offers Basic or Digest. */
  static parse(header: string | undefined): Challenge | undefined {
    const offer =
      /(?:^|,)\s*(digest)\s(.*)/i.exec(header ?? "") ?? /(?:^|,)\s*(basic)\b(.*)/i.exec(header ?? "");
    if (!offer) return undefined;
    const pairs = [...offer[2].matchAll(/(\w+)=(?:"((?:\\.|[^"\\])*)"|([^\s,]*))/g)].reverse();
    const fields = new Map(
      pairs.map(([, name, quoted, bare]) => [name.toLowerCase(), quoted?.replace(/\\(.)/g, "$1") ?? bare]),
    );
    return new Challenge(offer[1].toLowerCase() === "digest", fields);
  }

  get realm(): string {
    return fromByteString(this.fields.get("realm") ?? "");
  }

  /** The value of `Authorization` for one request. */
  answer(login: Login, method: string, target: string): string {
    if (!this.isDigest) return basicAuthorization(login);
    const { createHash, randomBytes }: typeof import("node:crypto") = require("node:crypto");
    const algorithm = this.fields.get("algorithm") ?? "MD5";
    const hashName = { MD5: "md5", SHA: "sha1", "SHA-256": "sha256" }[algorithm.toUpperCase()];
    if (!hashName) throw new HgError("abort", `unsupported digest authentication algorithm: ${algorithm}`);
    const hash = (...parts: string[]) =>
      createHash(hashName)
        .update(toBytes(parts.join(":")))
        .digest("hex");
    const nonce = this.fields.get("nonce") ?? "";
    const [count, clientNonce] = [
      (++this.answerCount).toString(16).padStart(8, "0"),
      randomBytes(8).toString("hex"),
    ];
    const session = this.fields.has("qop") ? [count, clientNonce, "auth"] : [];
    const response = hash(
      hash(login.user, this.realm, login.password),
      nonce,
      ...session,
      hash(method, target),
    );
    const quoted = {
      username: toByteString(login.user),
      realm: toByteString(this.realm),
      nonce,
      uri: target,
      response,
      opaque: this.fields.get("opaque"),
    };
    const items = Object.entries(quoted).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}="${value.replace(/["\\]/g, "\\$&")}"`,
    );
    if (session.length > 0) items.push("qop=auth", `nc=${count}`, `cnonce="${clientNonce}"`);
    return `Digest ${items.join(", ")}, algorithm=${algorithm}`;
  }
}
