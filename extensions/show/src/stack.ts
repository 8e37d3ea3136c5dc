import { type Changeset, type Config, HgError, type Invocation, type Repository } from "amalgam-hg";
import { CHANGESET_LINE, hashLength } from "./lines.ts";

/** The unpublished line of work through a changeset, oldest first, up to where it forks. */
function stackThrough(repo: Repository, current: Changeset): { stack: Changeset[]; forks: boolean } {
  const below = repo.query`sort(only(${current}) and not public() and not ::merge())`;
  const stack = below.length > 0 ? below : [current];
  let { children } = current;
  while (children.length === 1) {
    stack.push(children[0]);
    children = children[0].children;
  }
  return { stack, forks: children.length > 1 };
}

function hasRebase(config: Config): boolean {
  return config
    .items("extensions")
    .some(([name, path]) => /^(hgext[./])?rebase$/.test(name) && !path.startsWith("!"));
}

export function showStack({ repo, ui, config }: Invocation, template = CHANGESET_LINE): void {
  const current = repo.workingCopy.parent;
  if (current.rev < 0)
    throw new HgError("abort", "stack view only available when there is a working directory");
  if (current.phase === "public") {
    ui.write("(empty stack; working directory parent is a published changeset)\n");
    return;
  }
  const { stack, forks } = stackThrough(repo, current);
  const [base] = stack[0].parents;
  const ahead = base ? repo.query`sort((heads(${base}::) - ${stack}) and public())` : [];
  const nodelen = hashLength(repo, [...stack, ...ahead, ...(base ? [base] : [])]);
  const draw = (margin: string, changeset: Changeset) => {
    ui.write(margin);
    repo.print([changeset], { template, keywords: { nodelen: `${nodelen}` } });
    ui.write("\n");
  };
  const remark = (margin: string, text: string) =>
    ui.write(`${margin}${ui.label(`(${text})`, "stack.label")}\n`);

  const distances = ahead.map((head) => ({ head, count: repo.query`only(${head}, ${base})`.length }));
  for (const [index, { head, count }] of distances
    .sort((left, right) => right.count - left.count)
    .entries()) {
    draw(index === 0 ? "  o  " : ": o  ", head);
    const distance = `${count} commits ahead`;
    const command = `hg rebase --source ${stack[0].id.slice(0, nodelen)} --dest ${head.id.slice(0, nodelen)}`;
    const advice = hasRebase(config) ? `; ${ui.label(command, "stack.rebasehint")}` : "";
    ui.write(`${index === 0 ? " " : ":"}/    (${ui.label(distance, "stack.commitdistance")}${advice})\n`);
  }
  const edge = ahead.length > 0 ? ":" : " ";
  if (ahead.length > 0) remark(":\n:    ", "stack head");
  if (forks) {
    remark(" \\ /  ", "multiple children");
    ui.write("  |\n");
  }
  for (const changeset of stack.toReversed())
    draw(`${edge} ${changeset.id === current.id ? "@" : "o"}  `, changeset);
  if (!base) return;
  remark(`${edge}/   `, "stack base");
  draw("o  ", base);
}
