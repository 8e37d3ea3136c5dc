// The changes of a row, file by file. While it is being split, each has a box to tick.
import { useMemo, useState } from "preact/hooks";
import type { ChangedFile, Hunk, Lines } from "../src/web/protocol.ts";
import { counted } from "./words.ts";

/** Files start folded once so many lines are drawn, and so does one that is longer by itself. */
const LINES_AT_FIRST = 600;

export interface Choice {
  readonly chosen: ReadonlySet<number>;
  choose(changes: readonly number[], isChosen: boolean): void;
}

export function changesIn(files: readonly ChangedFile[]): number[] {
  const all = files.flatMap(({ whole, hunks }) => [...(whole ? [whole] : []), ...hunks]);
  return [...new Set(all.map(({ change }) => change))];
}

/** The files as one piece of a split has them. */
export function narrowed(
  files: readonly ChangedFile[],
  part: readonly number[] | undefined,
): readonly ChangedFile[] {
  if (!part) return files;
  const own = new Set(part);
  return files
    .map((file) => ({
      ...file,
      whole: file.whole && own.has(file.whole.change) ? file.whole : undefined,
      hunks: file.hunks.filter(({ change }) => own.has(change)),
    }))
    .filter(({ whole, hunks }) => whole || hunks.length > 0);
}

function Tick({ label, changes, choice }: { label: string; changes: readonly number[]; choice: Choice }) {
  const count = changes.filter((change) => choice.chosen.has(change)).length;
  return (
    <input
      type="checkbox"
      aria-label={label}
      checked={count === changes.length}
      indeterminate={count > 0 && count < changes.length}
      onChange={({ currentTarget }) => choice.choose(changes, currentTarget.checked)}
    />
  );
}

function linesOf({ oldLine, newLine, before, removed, added, after }: Hunk) {
  const line = (kind: string, mark: string, first: number) => (text: string, index: number) => (
    <div class={`line ${kind}`} data-number={first + index}>
      {mark + text}
    </div>
  );
  const side = ({ shown, count }: Lines, ...how: Parameters<typeof line>) => [
    shown.map(line(...how)),
    count > shown.length && (
      <div class="line rest">{` … and ${counted(count - shown.length, "more line")}`}</div>
    ),
  ];
  return [
    before.map(line("", " ", newLine - before.length)),
    side(removed, "removed", "-", oldLine),
    side(added, "added", "+", newLine),
    after.map(line("", " ", newLine + added.count)),
  ];
}

function HunkView({ file, hunk, choice }: { file: ChangedFile; hunk: Hunk; choice: Choice | undefined }) {
  const lines = useMemo(() => linesOf(hunk), [hunk]);
  const place = `line ${hunk.newLine}`;
  return (
    <div class="hunk" data-chosen={choice?.chosen.has(hunk.change)}>
      {choice && hunk.change !== file.whole?.change && (
        // biome-ignore lint/a11y/noLabelWithoutControl: Tick is one
        <label>
          <Tick label={`${file.path}, at ${place}`} changes={[hunk.change]} choice={choice} /> At {place}
        </label>
      )}
      {lines}
    </div>
  );
}

function FileView({
  file,
  startsOpen,
  choice,
}: {
  file: ChangedFile;
  startsOpen: boolean;
  choice: Choice | undefined;
}) {
  const [isOpen, setOpen] = useState(startsOpen);
  const { path, whole, note, hunks } = file;
  const changes = changesIn([file]);
  const total = (side: "added" | "removed") => hunks.reduce((sum, hunk) => sum + hunk[side].count, 0);
  return (
    <div class="file">
      <div class="file-head">
        {/* biome-ignore lint/a11y/noLabelWithoutControl: Tick is one, when there is a choice */}
        <label class="path">
          {choice && <Tick label={path} changes={changes} choice={choice} />} {path}
        </label>
        {whole && <span class="tag">{whole.text}</span>}
        {note && <span class="tag">{note}</span>}
        {hunks.length > 0 && (
          <span class="counts">
            {total("added") > 0 && <span class="good">+{total("added")}</span>}{" "}
            {total("removed") > 0 && <span class="bad">−{total("removed")}</span>}
            <button type="button" class="quiet" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
              {isOpen ? "Hide" : "Show"}
              <span class="unseen"> {path}</span>
            </button>
          </span>
        )}
      </div>
      {choice && whole && changes.length > 1 && (
        <div class="hunk" data-chosen={choice.chosen.has(whole.change)}>
          {/* biome-ignore lint/a11y/noLabelWithoutControl: Tick is one */}
          <label>
            <Tick label={`${path}, ${whole.text}`} changes={[whole.change]} choice={choice} /> {whole.text}
          </label>
        </div>
      )}
      {isOpen && hunks.map((hunk) => <HunkView key={hunk.oldLine} file={file} hunk={hunk} choice={choice} />)}
    </div>
  );
}

export function Diff({ files, choice }: { files: readonly ChangedFile[]; choice?: Choice }) {
  if (files.length === 0) return <p class="faint">This changeset changes no file.</p>;
  let drawn = 0;
  return (
    <div class="diff">
      {files.map((file) => {
        const size = file.hunks.reduce((sum, { added, removed }) => sum + added.count + removed.count, 0);
        const startsOpen = drawn + size <= LINES_AT_FIRST;
        if (startsOpen) drawn += size;
        return <FileView key={file.path} file={file} startsOpen={startsOpen} choice={choice} />;
      })}
    </div>
  );
}
