// Several queues. `patches.queues` lists their names, once there is more than the first.
import { atMostOneOf, defineCommand, platform, type Repository } from "amalgam-hg";
import { Queue } from "../queue/queue.ts";
import {
  ACTIVE_QUEUE_FILE,
  abort,
  activeQueue,
  FIRST_QUEUE,
  folderOf,
  joinLines,
  readLines,
} from "../queue/status.ts";

const LIST_FILE = "patches.queues";

function queueNames(repo: Repository): string[] {
  const listed = readLines(repo, LIST_FILE).flatMap((line) => line.trim() || []);
  return [...new Set([...listed, activeQueue(repo)])];
}

function markActive({ metadata }: Repository, name: string): void {
  metadata.write(ACTIVE_QUEUE_FILE, name === FIRST_QUEUE ? "" : name);
}

function activate(repo: Repository, name: string): void {
  if (new Queue(repo).top) abort("new queue created, but cannot make active as patches are applied");
  // In a transaction, so that undo goes back to a queue before it takes back what was done there.
  repo.transaction("qqueue", () => markActive(repo, name));
}

function requireNewName(repo: Repository, name: string): void {
  if (queueNames(repo).includes(name)) abort(`queue "${name}" already exists`);
  if (/[:\\/.]/.test(name)) abort('invalid queue name, may not contain the characters ":\\/."');
  if (name !== name.trim() || /[\r\n]/.test(name))
    abort("invalid queue name, may not have line breaks or outer spaces");
}

function create(repo: Repository, name: string): void {
  requireNewName(repo, name);
  repo.metadata.write(LIST_FILE, joinLines([...queueNames(repo), name]));
  activate(repo, name);
}

function rename(repo: Repository, name: string): void {
  const { metadata } = repo;
  const current = activeQueue(repo);
  if (name === current) abort(`can't rename "${name}" to its current name`);
  requireNewName(repo, name);
  const [from, to] = [folderOf(current), folderOf(name)];
  if (metadata.exists(to)) abort(`non-queue directory "${metadata.pathOf(to)}" already exists`);
  metadata.write(LIST_FILE, joinLines(queueNames(repo).map((each) => (each === current ? name : each))));
  if (metadata.exists(from)) metadata.rename(from, to);
  markActive(repo, name);
}

function forget(repo: Repository, name: string): void {
  const names = queueNames(repo);
  if (!names.includes(name)) abort("cannot delete queue that does not exist");
  if (name === activeQueue(repo)) abort("cannot delete currently active queue");
  repo.metadata.write(LIST_FILE, joinLines(names.filter((each) => each !== name)));
}

function purge(repo: Repository, name: string): void {
  forget(repo, name);
  platform.files.remove(repo.metadata.pathOf(folderOf(name)));
}

function switchTo(repo: Repository, name: string): void {
  if (!queueNames(repo).includes(name)) abort("use --create to create a new queue");
  activate(repo, name);
}

const ACTIONS = { create, rename, delete: forget, purge };

export const qqueue = defineCommand({
  name: "qqueue",
  summary: "list, switch between and manage queues",
  usage: "[OPTION] [QUEUE]",
  description: "The first queue is called 'patches'. You can switch only while no patch is applied.",
  options: {
    list: { short: "l", type: "boolean", help: "list the queues" },
    active: { type: "boolean", help: "name the active queue" },
    create: { short: "c", type: "boolean", help: "make a queue, and switch to it" },
    rename: { type: "boolean", help: "give the active queue this name" },
    delete: { type: "boolean", help: "take a queue off the list, and keep its folder" },
    purge: { type: "boolean", help: "delete a queue with its folder, for good" },
  },
  arguments: { max: 1 },
  run({ repo, ui, options, args: [name] }) {
    const active = activeQueue(repo);
    if (options.active) return ui.write(`${active}\n`);
    if (!name || options.list) {
      for (const each of queueNames(repo).sort())
        ui.write(`${each}${each === active && !ui.quiet ? " (active)" : ""}\n`);
      return;
    }
    const action = atMostOneOf(options, "create", "rename", "delete", "purge");
    repo.withLock(() => (action ? ACTIONS[action] : switchTo)(repo, name));
  },
});
