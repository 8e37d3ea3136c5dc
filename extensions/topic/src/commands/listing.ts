// The list of topics.
import type { Changeset, Repository, Row } from "amalgam-hg";
import { lagOf } from "../model/destination.ts";
import { Stack } from "../model/stack.ts";
import { activeTopic, byTopic, topicNames } from "../model/topics.ts";

/** One thing that is said of a topic: in words with their colour label, and as a template's field. */
interface Detail {
  readonly text: string;
  readonly fields: Row["fields"];
}

interface Touch {
  readonly time: number;
  readonly user: string;
  readonly changeset: Changeset;
}

export function branchesOf(repo: Repository, { entries }: Stack): string {
  const branches = entries.length > 0 ? entries.map(({ branch }) => branch) : [repo.workingCopy.branch];
  return repo.ui.toLocal([...new Set(branches)].sort().join("+"));
}

/** The latest commit in a topic, or rewrite that led to one of its changesets. */
function lastTouch(repo: Repository, changesets: readonly Changeset[]): Touch | undefined {
  const touches = changesets.flatMap((changeset) => [
    { time: changeset.date.time, user: changeset.user, changeset },
    ...repo.obsolescence.markersTo(changeset.id).map(({ date, metadata }) => ({
      time: date.time,
      user: metadata.find(([key]) => key === "user")?.[1] ?? changeset.user,
      changeset,
    })),
  ]);
  return touches.sort((left, right) => right.time - left.time)[0];
}

function ageDetail(repo: Repository, touch: Touch | undefined): Detail {
  const { ui } = repo;
  const lasttouched = touch ? ui.formatAge(touch.time) : "empty and active";
  const text = ui.label(lasttouched, "topic.list.time");
  if (!touch) return { text, fields: { lasttouched } };
  const usertouched = repo.render("{toucher|person}", touch.changeset, { toucher: ui.toLocal(touch.user) });
  return {
    text: text + ui.label(` by ${usertouched}`, "topic.list.user"),
    fields: { lasttouched, usertouched },
  };
}

function stackDetails(repo: Repository, stack: Stack): Detail[] {
  const { ui } = repo;
  const { entries, heads } = stack;
  const detail = (field: string, value: string | number, text: string, label = field): Detail => ({
    text: ui.label(text, `topic.list.${label}`),
    fields: { [field]: value },
  });
  const unstable = repo.query`${entries} and (orphan() + phasedivergent() + contentdivergent())`.length;
  const details = [detail("changesetcount", entries.length, `${entries.length} changesets`)];
  if (unstable > 0) details.push(detail("unstablecount", unstable, `${unstable} unstable`));
  if (!ui.verbose) return details;
  const branches = branchesOf(repo, stack);
  details.unshift(detail("branches+", branches, `on branch: ${branches}`, "branches"));
  if (heads.length > 1)
    details.push(detail("headcount", heads.length, `${heads.length} heads`, "headcount.multiple"));
  const { count, ambiguity } = lagOf(repo, stack);
  if (count > 0) details.push(detail("behindcount", count, `${count} behind`));
  const problem = `ambiguous destination: ${ambiguity}`;
  return ambiguity ? [...details, detail("behinderror", problem, problem)] : details;
}

export function listTopics(repo: Repository, { age, template }: { age?: boolean; template?: string }): void {
  const { ui } = repo;
  const [groups, active] = [byTopic(repo), activeTopic(repo)];
  const topics = topicNames(repo).map((topic) => {
    const all = groups.get(topic) ?? [];
    const touch = age ? lastTouch(repo, all) : undefined;
    const stack = new Stack(
      repo,
      topic,
      all.filter(({ obsolete }) => !obsolete),
    );
    const details = ui.quiet ? [] : [...(age ? [ageDetail(repo, touch)] : []), ...stackDetails(repo, stack)];
    return {
      name: ui.toLocal(topic),
      isActive: topic === active,
      time: touch?.time ?? Number.MAX_VALUE,
      details,
    };
  });
  topics.sort((left, right) => right.time - left.time);
  ui.page("topics");
  if (template) {
    const rows = topics.map(({ name, isActive, details }) => ({
      fields: Object.assign({ topic: name, active: isActive }, ...details.map(({ fields }) => fields)),
    }));
    repo.printRows(rows, template);
    return;
  }
  const width = Math.max(...topics.map(({ name }) => ui.width(name)));
  for (const { name, isActive, details } of topics) {
    const label = isActive ? "topic.active" : "topic";
    if (ui.quiet) ui.write(`${ui.label(name, label)}\n`);
    else {
      ui.write(isActive ? " * " : "   ", label);
      ui.write(name + " ".repeat(width - ui.width(name)), label);
      ui.write(` (${details.map(({ text }) => text).join(", ")})\n`);
    }
  }
}
