// A topic is the extra `topic` of a changeset that is not public. `.hg/topic` holds the active one, with no line end.
import { type Changeset, HgError, type Repository, toText } from "amalgam-hg";

export const NAME = "topic";

/** Empty if it has none. */
export function topicOf(changeset: Changeset): string {
  return changeset.phase === "public" ? "" : (changeset.extra[NAME] ?? "");
}

export function activeTopic({ metadata }: Repository): string {
  return toText(metadata.read(NAME) ?? new Uint8Array()).trim();
}

export function activate(repo: Repository, topic: string): void {
  if (topic === activeTopic(repo)) return;
  repo.workingCopy.withLock(() => (topic ? repo.metadata.write(NAME, topic) : repo.metadata.remove(NAME)));
}

/** The changesets of each topic, oldest first. Obsolete ones that are still in view are among them. */
export function byTopic(repo: Repository): Map<string, Changeset[]> {
  const groups = new Map<string, Changeset[]>();
  for (const changeset of repo.query`not public() and extra(${NAME})`) {
    const topic = topicOf(changeset);
    if (topic && !groups.get(topic)?.push(changeset)) groups.set(topic, [changeset]);
  }
  return groups;
}

/** Sorted. The active topic is among them even while it is empty. */
export function topicNames(repo: Repository): string[] {
  return [...new Set([...byTopic(repo).keys(), activeTopic(repo)])].filter(Boolean).sort();
}

export function membersOf(repo: Repository, topic: string): Changeset[] {
  return (byTopic(repo).get(topic) ?? []).filter(({ obsolete }) => !obsolete);
}

/** It stops at the newest member, since every commit asks. */
export function isEmpty(repo: Repository, topic: string): boolean {
  return (
    repo.query`first(reverse(not public()) and extra(${NAME}, ${`literal:${topic}`}) and not obsolete())`
      .length === 0
  );
}

/** Makes the active topic that of a changeset which has just been checked out. */
export function follow(repo: Repository, parent: Changeset): void {
  const { ui } = repo;
  const [active, topic] = [activeTopic(repo), topicOf(parent)];
  if (topic === active) return;
  if (topic) ui.status(`switching to topic ${ui.toLocal(topic)}\n`);
  else if (isEmpty(repo, active)) ui.status(`clearing empty topic "${ui.toLocal(active)}"\n`);
  activate(repo, topic);
}

/** The name that the user typed, as it is to be stored. */
export function checkedName({ ui }: Repository, typed: string): string {
  const name = typed.trim();
  if (name === "") throw new HgError("abort", "topic name cannot consist entirely of whitespaces");
  if (["tip", ".", "null"].includes(name)) throw new HgError("input", `the name '${name}' is reserved`);
  if (name.includes(":")) throw new HgError("input", "':' cannot be used in a name");
  if (/^[-+]?\d+$/.test(name)) throw new HgError("input", "cannot use an integer as a name");
  const stored = ui.fromLocal(name);
  if (/^[\p{L}\p{M}\p{N}_.-]+$/u.test(stored)) return stored;
  throw new HgError("abort", `invalid topic name: '${name}'`, {
    hint: "topic names can only consist of alphanumeric, '-' '_' and '.' characters",
  });
}
