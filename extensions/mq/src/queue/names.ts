// Which patch the user means, and what a new one may be called.
import { platform } from "amalgam-hg";
import { QUEUE_FILES, type Queue } from "./queue.ts";
import { abort } from "./status.ts";

function byPart(queue: Queue, part: string): string | undefined {
  const { series, applied, repo } = queue;
  if (series.has(part)) return part;
  const matches = series.names.filter((name) => name.includes(part));
  if (matches.length > 1) {
    repo.ui.warn(`patch name "${part}" is ambiguous:\n${matches.map((name) => `  ${name}\n`).join("")}`);
    return undefined;
  }
  if (matches.length === 1 || applied.length === 0) return matches[0];
  return part === "qtip" ? series.names[queue.end - 1] : part === "qbase" ? series.names[0] : undefined;
}

function byOffset(queue: Queue, typed: string): string | undefined {
  const [, part, sign, distance] = /^(.*)([-+])(\d*)$/s.exec(typed) ?? [];
  const origin = part && byPart(queue, part);
  const { names } = queue.series;
  return origin ? names[names.indexOf(origin) + Number(`${sign}${distance || 1}`)] : undefined;
}

/** By its name or index or, unless `strict`, by part of its name, perhaps with an offset as in `fix+2`. */
export function lookUp(queue: Queue, typed: string, { strict = false } = {}): string {
  if (queue.series.has(typed)) return typed;
  const isFile = platform.files.info(platform.paths.join(queue.path, typed))?.kind === "file";
  const byIndex = /^-?\d+$/.test(typed) ? queue.series.names.at(Number(typed)) : undefined;
  const found = isFile
    ? undefined
    : (byIndex ?? (strict ? undefined : (byPart(queue, typed) ?? byOffset(queue, typed))));
  return found ?? abort(`patch ${typed} not in series`);
}

export function checkName(name: string): void {
  if (name !== name.trim()) abort("patch name cannot begin or end with whitespace");
  if (name.endsWith("/")) abort(`path ends in directory separator: ${name}`);
  if (
    QUEUE_FILES.includes(name) ||
    name.split("/").some((part) => /^(\.{0,2}|(journal|undo)\.backup\..*)$/.test(part))
  )
    abort(`"${name}" cannot be used as the name of a patch`);
  const [prefix] = /^\.(hg|mq)/.exec(name) ?? [];
  if (prefix) abort(`patch name cannot begin with "${prefix}"`);
  const [character] = /[#:\r\n]/.exec(name) ?? [];
  if (character) abort(`'${JSON.stringify(character).slice(1, -1)}' cannot be used in the name of a patch`);
}

export function isFolder(queue: Queue, name: string): boolean {
  return platform.files.info(platform.paths.join(queue.path, name), { followLink: true })?.kind === "folder";
}

export function requireUnlisted(queue: Queue, name: string): void {
  if (queue.series.has(name)) abort(`patch ${name} is already in the series file`);
}

/** With `force`, a patch that has the name may be overwritten. */
export function checkNewName(queue: Queue, name: string, force = false): void {
  checkName(name);
  const folders = Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index));
  if (folders.some((folder) => queue.exists(folder) && !isFolder(queue, folder)))
    abort(`cannot write patch "${name}": Not a directory`);
  if (isFolder(queue, name)) abort(`"${name}" already exists as a directory`);
  if (force) return;
  if (queue.exists(name)) abort(`patch "${name}" already exists`);
  requireUnlisted(queue, name);
}

/** An unused name, made from the first line of a message. */
export function nameFor(queue: Queue, message: string, fallback: string): string {
  const words =
    message
      .split("\n", 1)[0]
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  const plain = words.join("_").slice(0, 75);
  const base = plain === "" || QUEUE_FILES.includes(plain) ? fallback : plain;
  let name = base;
  for (let count = 1; queue.series.has(name) || queue.exists(name); count++) name = `${base}__${count}`;
  return name;
}
