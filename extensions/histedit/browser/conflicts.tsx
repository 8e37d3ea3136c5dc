// Settling a row's conflicts before the plan runs.
import type { Answer, Conflict, ConflictedFile } from "../src/web/protocol.ts";
import type { Conversation } from "./conversation.ts";
import { withAnswer } from "./edits.ts";

function resultOf({ local, other }: Conflict, answer: Answer | undefined): string {
  if (!answer) return "";
  const between = local === "" || local.endsWith("\n") ? "" : "\n";
  return { local, other, both: local + between + other, typed: answer.typed ?? "" }[answer.take];
}

/** The text, with the stretch of words marked in which it differs from the base. */
function marked(text: string, base = text) {
  const [own, other] = [text, base].map((each) => each.split(/\b|(?=\W)/u));
  const shared = (at: (index: number) => number, most: number) => {
    let count = 0;
    while (count < most && own.at(at(count)) === other.at(at(count))) count++;
    return count;
  };
  const shorter = Math.min(own.length, other.length);
  const start = shared((index) => index, shorter);
  const end = own.length - shared((index) => -1 - index, shorter - start);
  const [before, middle, after] = [own.slice(0, start), own.slice(start, end), own.slice(end)];
  return [before.join(""), text !== base && <mark>{middle.join("")}</mark>, after.join("")];
}

function Side({ name, title, text, base }: { name: string; title: string; text: string; base?: string }) {
  return (
    <div class={`side ${name}`}>
      <div class="side-title">{title}</div>
      {text === "" ? <p class="faint">no lines</p> : <pre>{marked(text, base)}</pre>}
    </div>
  );
}

function ConflictView({ page, conflict, name }: { page: Conversation; conflict: Conflict; name: string }) {
  const { key, local, other, lines } = conflict;
  const answer = page.draft.answers[key];
  const give = (given: Answer) => page.edit(withAnswer(page.draft, key, given));
  const option = (take: Answer["take"], label: string) => (
    <button
      type="button"
      aria-pressed={answer?.take === take}
      disabled={!page.isEditable}
      onClick={() => give({ take })}
    >
      {label}
    </button>
  );
  const result = resultOf(conflict, answer);
  return (
    <fieldset class="clash" aria-label={name}>
      <div class="sides">
        {lines && <Side name="original" title="Originally" text={lines.base} />}
        <Side name="local" title="Above this row" text={local} base={lines?.base} />
        <Side name="other" title="This changeset" text={other} base={lines?.base} />
      </div>
      <div class="tools">
        {option("local", "Keep what is above")}
        {option("other", "Take this changeset's")}
        {lines && option("both", "Both")}
        {answer?.typed !== undefined && option("typed", "What I typed")}
      </div>
      {lines && (
        <div class="result">
          {lines.before && <pre class="faint">{lines.before}</pre>}
          <textarea
            aria-label={`Result of ${name}`}
            placeholder={answer ? "No lines" : "Choose above, or type the lines that belong here"}
            rows={Math.min(Math.max(result.split("\n").length, 2), 20)}
            spellcheck={false}
            readOnly={!page.isEditable}
            value={result}
            onInput={({ currentTarget }) => give({ take: "typed", typed: currentTarget.value })}
          />
          {lines.after && <pre class="faint">{lines.after}</pre>}
        </div>
      )}
    </fieldset>
  );
}

export function Conflicts({ page, files }: { page: Conversation; files: readonly ConflictedFile[] }) {
  return (
    <div class="conflicts">
      {files.map(({ path, conflicts }) => {
        const answered = conflicts.filter(({ key }) => page.draft.answers[key]).length;
        return (
          <div class="file" key={path}>
            <div class="file-head">
              <span class="path">{path}</span>
              <span class={`counts ${answered === conflicts.length ? "good" : "warning"}`}>
                {answered} of {conflicts.length} resolved
              </span>
            </div>
            {conflicts.map((conflict, index) => (
              <ConflictView
                key={conflict.key}
                page={page}
                conflict={conflict}
                name={`conflict ${index + 1} in ${path}`}
              />
            ))}
          </div>
        );
      })}
    </div>
  );
}
