// What one side cannot say in its own fields. Each choice here is part of a hash, and is the same as hg-git's.
//
// A changeset's extras hold what only Git has:
//   committer              `PERSON TIME OFFSET`, unless it is the author's
//   encoding, gpgsig       those headers
//   GITn-NAME              the nth other header, percent-encoded
//   author, message        a delta from the changeset's text to the commit's
//   hg-git                 `octopus` on the merges that gather further parents, and `octopus-done` on the last
//   hg-git-rename-source   `git`, if the commit says nothing of Mercurial
//
// A commit holds what only Mercurial has:
//   HG:rename OLD:NEW, HG:extra KEY:VALUE    headers, percent-encoded
//   HG:rename-source hg                      a header, if there is nothing else to say
//   --HG--                                   a line in the message, followed by `branch : NAME`. Old releases of
//                                            hg-git also put `rename : OLD => NEW` and `extra : KEY : VALUE` there
import { type Changeset, type CommitDate, toBytes, toText } from "amalgam-hg";
import type { CommitFields, Header, Signature } from "./commit.ts";
import { applyDelta, makeDelta } from "./delta.ts";
import { personOf, userOf } from "./people.ts";
import { compareBytes, cut, quote, toDescription, toUnicode, unquote } from "./text.ts";

const TRAILER = "\n--HG--\n";
const RENAME_SOURCE = "hg-git-rename-source";
const GIT_HEADER = /^GIT(\d+)-(.*)$/s;
const OWN_EXTRAS = ["author", "branch", "committer", "encoding", "hg-git", RENAME_SOURCE, "message"];

export interface Description {
  readonly user: string;
  readonly date: CommitDate;
  readonly message: string;
  readonly extra: Record<string, string>;
  /** Sources by destination. Undefined if the commit was not made from a changeset, so that they have to be guessed. */
  readonly copies: ReadonlyMap<string, string> | undefined;
}

/** What a commit says in Mercurial's name. */
interface Carried {
  readonly extra: Map<string, string>;
  readonly copies: Map<string, string>;
  branch?: string;
}

function readTrailer(trailer: string, carried: Carried): void {
  for (const line of trailer.split("\n").filter(Boolean)) {
    const [kind, value] = cut(line, " : ") ?? [];
    if (value === undefined) return;
    const pair = cut(value, kind === "rename" ? " => " : " : ");
    if (kind === "branch") carried.branch = value;
    else if (kind === "rename" && pair) carried.copies.set(pair[1], pair[0]);
    else if (kind === "extra" && pair) carried.extra.set(pair[0], unquote(pair[1]));
  }
}

function readHeaders(headers: readonly Header[], { extra, copies }: Carried): void {
  let count = 0;
  for (const [name, value] of headers) {
    const pair = cut(value, ":")?.map(unquote);
    if (name === "HG:rename" && pair) copies.set(pair[1], pair[0]);
    else if (name === "HG:extra" && pair) extra.set(pair[0], pair[1]);
    else if (name === "encoding" || name === "gpgsig") extra.set(name, value);
    else if (!name.startsWith("HG:") && name !== "mergetag")
      extra.set(`GIT${count++}-${quote(name)}`, quote(value));
  }
}

function deltaBetween(base: string, target: string): string {
  return toText(makeDelta(toBytes(base), toBytes(target)));
}

export function describeCommit({ author, committer, headers, message: whole }: CommitFields): Description {
  const carried: Carried = { extra: new Map(), copies: new Map() };
  const { extra } = carried;
  const [text, trailer] = cut(whole, TRAILER) ?? [whole];
  readTrailer(trailer ?? "", carried);
  readHeaders(headers, carried);
  const isFromMercurial = trailer !== undefined || headers.some(([name]) => name.startsWith("HG:"));
  if (!isFromMercurial) extra.set(RENAME_SOURCE, "git");
  extra.set("branch", carried.branch || "default");

  const encoding = headers.findLast(([name]) => name === "encoding")?.[1];
  const message = toDescription(toUnicode(text, encoding));
  if (`${message}\n` !== text) extra.set("message", deltaBetween(`${message}\n`, text));
  const exactUser = userOf(author.person);
  const user = toUnicode(exactUser, encoding);
  if (user !== exactUser) extra.set("author", deltaBetween(user, exactUser));
  const spelled = ({ person, date }: Signature) => `${person} ${date.time} ${date.offset}`;
  if (spelled(committer) !== spelled(author)) extra.set("committer", spelled(committer));
  const copies = isFromMercurial ? carried.copies : undefined;
  return {
    user: user.trim() ? user : "<>",
    date: author.date,
    message,
    extra: Object.fromEntries(extra),
    copies,
  };
}

/** The commit's own text. An amended changeset keeps its extras, so a delta counts only if it still fits. */
function restored(text: string, delta: string | undefined, fits: (exact: string) => boolean): string {
  const bytes = delta === undefined ? undefined : applyDelta(toBytes(text), toBytes(delta));
  return bytes && fits(toText(bytes)) ? toText(bytes) : text;
}

function furtherExtras(extra: Changeset["extra"]): string[] {
  return Object.keys(extra).filter((key) => !OWN_EXTRAS.includes(key) && !GIT_HEADER.test(key));
}

/** Whether it was made from a commit, and has not been rewritten since. */
export function isAsImported({ extra }: Changeset): boolean {
  return extra[RENAME_SOURCE] === "git" && furtherExtras(extra).every((key) => key === "gpgsig");
}

/** One of the merges that stand for the further parents of a commit. */
export function gathersParents(changeset: Changeset): boolean {
  return changeset.parents.length === 2 && changeset.extra["hg-git"] === "octopus";
}

function headersOf(changeset: Changeset): Header[] {
  const { extra } = changeset;
  const numbered = Object.keys(extra).flatMap((key) => {
    const [, index, name] = GIT_HEADER.exec(key) ?? [];
    const header: Header = [unquote(name ?? ""), unquote(extra[key])];
    return /^(?!(tree|parent|author|committer)$)[^\s\0]+$/.test(header[0])
      ? { index: Number(index), header }
      : [];
  });
  const headers = numbered.sort((left, right) => left.index - right.index).map(({ header }) => header);
  // A signature is good only for the very commit that it was made for.
  if (isAsImported(changeset)) return extra.gpgsig ? [...headers, ["gpgsig", extra.gpgsig]] : headers;
  const isFromGit = extra[RENAME_SOURCE] === "git";
  for (const path of isFromGit ? [] : changeset.files) {
    const source = changeset.file(path)?.copySource;
    if (source !== undefined) headers.push(["HG:rename", `${quote(source)}:${quote(path)}`]);
  }
  for (const key of furtherExtras(extra).sort(compareBytes))
    headers.push(["HG:extra", `${quote(key)}:${quote(extra[key])}`]);
  const isUnmarked = !isFromGit && headers.length === 0 && changeset.branch === "default";
  return isUnmarked ? [["HG:rename-source", "hg"]] : headers;
}

/** @param authors Whom to name in place of some users. */
export function commitFieldsOf(changeset: Changeset, authors: ReadonlyMap<string, string>): CommitFields {
  const { extra, user, date, branch, message: description } = changeset;
  const { encoding } = extra;
  const named = personOf(authors.get(user) ?? user);
  const author = {
    person: restored(named, extra.author, (exact) => toUnicode(exact, encoding) === named),
    date,
  };
  const [, person, time, offset] = /^(.*) (-?\d+) (-?\d+)$/s.exec(extra.committer ?? "") ?? [];
  const fits = (exact: string) => toDescription(toUnicode(exact, encoding)) === description;
  const message = restored(`${description}\n`, extra.message, fits);
  return {
    author,
    committer:
      person === undefined ? author : { person, date: { time: Number(time), offset: Number(offset) } },
    headers: [...(encoding ? [["encoding", encoding] as const] : []), ...headersOf(changeset)],
    message: branch === "default" ? message : `${message}${TRAILER}branch : ${branch}\n`,
  };
}
