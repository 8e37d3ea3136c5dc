// The message, user, date and extras of the changeset that joins two rivals.
import {
  type Changeset,
  type CommitOptions,
  mergeLines,
  type Repository,
  type Rewrite,
  toBytes,
  toText,
} from "amalgam-hg";
import { refusal } from "../shared/options.ts";

export interface Sides {
  readonly base: Changeset;
  readonly divergent: Changeset;
  readonly other: Changeset;
}

/** A side's change wins over the base's value. `settle` is for two changes that differ. */
function joined<Value>(
  { base, divergent, other }: Sides,
  aspectOf: (changeset: Changeset) => Value,
  settle: (divergent: Value, other: Value, base: Value) => Value,
): Value {
  const [start, first, second] = [base, divergent, other].map(aspectOf);
  const isSame = (left: Value, right: Value) => JSON.stringify(left) === JSON.stringify(right);
  if (isSame(first, second) || isSame(second, start)) return first;
  return isSame(first, start) ? second : settle(first, second, start);
}

function joinedMessage({ ui }: Repository, sides: Sides): string {
  return joined(
    sides,
    ({ message }) => message,
    (...messages) => {
      const [local, other, base] = messages.map((message) => toBytes(`${message}\n`));
      const merged = mergeLines({ base, local, other }, { local: "divergent", base: "base", other: "other" });
      if (!merged.hasConflicts) return toText(merged.text);
      const guide = "HG: The two versions have different messages. Make one of them.\n\n";
      const typed = ui.edit(guide + ui.toLocal(toText(merged.text)), { action: "evolve" });
      const message = ui.fromLocal(typed.replace(/^HG:.*\n?/gm, ""));
      if (message.trim() === "") throw refusal("empty commit message");
      return message;
    },
  );
}

function joinedBranch({ ui }: Repository, sides: Sides): string {
  return joined(
    sides,
    ({ branch }) => branch,
    (b, c, a) => {
      const question = `content divergent changesets on different branches.
choose branch for the resolution changeset. (a) ${a} or (b) ${b} or (c) ${c}? `;
      return { a, b, c }[ui.choose(ui.toLocal(question), ["a", "b", "c"], "a")];
    },
  );
}

export function joinedDescription(repo: Repository, rewrite: Rewrite, sides: Sides): CommitOptions {
  const { divergent, other } = sides;
  const lasting = (changeset: Changeset): Record<string, string | undefined> => {
    const { source, "intermediate-source": _, ...kept } = rewrite.keptExtrasOf(changeset);
    return { ...kept, close: changeset.extra.close };
  };
  const extras = Object.keys({ ...lasting(divergent), ...lasting(other) }).flatMap((name) => {
    const value = joined(
      sides,
      (each) => lasting(each)[name],
      (first) => first,
    );
    return value === undefined ? [] : [[name, value]];
  });
  const isPublic = divergent.phase === "public";
  return {
    extra: {
      ...Object.fromEntries(extras),
      branch: isPublic ? divergent.branch : joinedBranch(repo, sides),
      divergence_source_local: divergent.id,
      divergence_source_other: other.id,
    },
    message: isPublic ? divergent.message : joinedMessage(repo, sides),
    user: joined(
      sides,
      ({ user }) => user,
      (first, second) => [first, second].sort().join(", "),
    ),
    date: joined(
      sides,
      ({ date }) => date,
      (first, second) => (second.time > first.time ? second : first),
    ),
    phase: divergent.phase === "secret" ? "secret" : other.phase,
    allowEmpty: true,
  };
}
