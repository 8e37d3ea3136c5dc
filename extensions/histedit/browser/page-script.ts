import type { Calls, DescribedRow } from "../src/web/protocol.ts";

/** Runs in the browser. The page gets this function's source, so it must use nothing from outside itself. */
export async function pageScript(): Promise<void> {
  const find = <Found extends HTMLElement>(selector: string, within: ParentNode = document) =>
    within.querySelector(selector) as Found;
  const list = find("ol");
  const status = find("#status");
  const applyButton = find<HTMLButtonElement>("#apply");
  const rowOf = new Map<Element, DescribedRow>();
  const items = () => [...list.children] as HTMLElement[];
  const rows = () => items().map((item) => rowOf.get(item) as DescribedRow);
  /** Reworded rows that have been folded, with the row whose message has since been typed over theirs. */
  const coveredBy = new Map<DescribedRow, DescribedRow>();
  const ownText = (row: DescribedRow) => {
    const leader = coveredBy.get(row);
    return leader && foldedInto(leader).includes(row) ? undefined : row.edited;
  };
  const plan = () => ({ rows: rows().map((row) => ({ id: row.id, verb: row.verb, edited: ownText(row) })) });
  let latestPreview = 0;

  async function call<Name extends keyof Calls>(name: Name, request: Calls[Name]["request"]) {
    const headers = { "X-Secret": sessionStorage.getItem("secret") ?? "" };
    const response = await fetch(`/${name}`, { method: "POST", headers, body: JSON.stringify(request) });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as Calls[Name]["reply"];
  }

  function report(text: string, kind: "good" | "warning" | "bad" | ""): void {
    status.textContent = text;
    status.className = kind;
  }

  const reportFailure = (error: unknown) => report((error as Error).message, "bad");

  function foldedInto(row: DescribedRow): DescribedRow[] {
    const all = rows();
    const later = all.slice(all.indexOf(row) + 1).filter(({ verb }) => verb !== "drop");
    const end = later.findIndex(({ verb }) => verb !== "fold" && verb !== "roll");
    return later.slice(0, end < 0 ? undefined : end).filter(({ verb }) => verb === "fold");
  }

  /** A row's message stands for the folds after it too. */
  function showMessages(): void {
    for (const item of items()) {
      const row = rowOf.get(item) as DescribedRow;
      const ownsMessage = !["fold", "roll", "drop"].includes(row.verb);
      const box = find<HTMLTextAreaElement>("textarea", item);
      const added = (ownsMessage ? foldedInto(row) : []).flatMap(
        (fold) => ownText(fold) ?? (row.edited === undefined ? fold.message : []),
      );
      const text = [row.edited ?? row.message, ...added].join("\n\n");
      if (box.value !== text) box.value = text;
      box.disabled = !ownsMessage;
      item.dataset.verb = row.verb;
      find(".summary", item).textContent = text.split("\n")[0];
    }
  }

  async function refresh(): Promise<void> {
    const ticket = ++latestPreview;
    showMessages();
    applyButton.disabled = true;
    report("Trying the plan...", "");
    const outcome = await call("preview", plan()).catch((error: Error) => error);
    if (ticket !== latestPreview) return;
    const conflicts = outcome instanceof Error ? [] : outcome.conflicts;
    for (const [item, row] of rowOf) {
      const at = conflicts.findIndex(({ id }) => id === row.id);
      const note =
        at < 0 ? "" : `${at === 0 ? "Would" : "May also"} conflict in ${conflicts[at].paths.join(", ")}`;
      find(".conflict", item).textContent = note;
    }
    if (outcome instanceof Error) return reportFailure(outcome);
    applyButton.disabled = false;
    if (conflicts.length > 0)
      report("The histedit would stop at the first conflict for you to resolve it.", "warning");
    else
      report(
        `No conflicts. This gives ${outcome.changesets} changeset${outcome.changesets === 1 ? "" : "s"}.`,
        "good",
      );
  }

  async function showDiff(item: HTMLElement, { id }: DescribedRow): Promise<void> {
    const kinds: Record<string, string> = { "+": "added", "-": "removed", "@": "hunk", d: "file" };
    const lines = (await call("diff", { id })).diff.split("\n").map((line) => {
      const element = document.createElement("div");
      element.textContent = line;
      element.className = kinds[line[0]] ?? "";
      return element;
    });
    find("pre", item).replaceChildren(...lines);
  }

  function move(item: HTMLElement, step: number): void {
    // The neighbour is the one that moves, so that the focus stays where it is.
    if (step < 0 && item.previousElementSibling) item.after(item.previousElementSibling);
    else if (step > 0 && item.nextElementSibling) item.before(item.nextElementSibling);
    else return;
    refresh();
  }

  function listenForKeys(item: HTMLElement, select: HTMLSelectElement): void {
    item.addEventListener("keydown", (event) => {
      if (event.target !== item || event.ctrlKey || event.metaKey) return;
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      const verb = [...select.options].find(({ value }) => value[0] === event.key);
      if (step && (event.altKey || event.shiftKey)) move(item, step);
      else if (step) items()[items().indexOf(item) + step]?.focus();
      else if (event.key === "Enter") find("details", item).toggleAttribute("open");
      else if (verb) {
        select.value = verb.value;
        select.dispatchEvent(new Event("change"));
      } else return;
      event.preventDefault();
    });
  }

  function listenForDrags(item: HTMLElement): void {
    const handle = find(".handle", item);
    handle.addEventListener("pointerdown", (down) => {
      handle.setPointerCapture(down.pointerId);
      item.classList.add("dragged");
    });
    handle.addEventListener("pointermove", ({ clientY }) => {
      if (!item.classList.contains("dragged")) return;
      const middleOf = (other: Element) => other.getBoundingClientRect().top + other.clientHeight / 2;
      while (item.previousElementSibling && clientY < middleOf(item.previousElementSibling)) move(item, -1);
      while (item.nextElementSibling && clientY > middleOf(item.nextElementSibling)) move(item, 1);
    });
    handle.addEventListener("lostpointercapture", () => item.classList.remove("dragged"));
  }

  function addItem(row: DescribedRow, verbs: Calls["plan"]["reply"]["verbs"]): void {
    const item = find("li", find<HTMLTemplateElement>("template").content).cloneNode(true) as HTMLElement;
    const select = find<HTMLSelectElement>("select", item);
    const box = find<HTMLTextAreaElement>("textarea", item);
    for (const { name, help } of verbs) select.add(Object.assign(new Option(name), { title: help }));
    select.value = row.verb;
    find("code", item).textContent = row.id.slice(0, 12);
    find(".user", item).textContent = row.user;
    select.addEventListener("change", () => {
      row.verb = select.value;
      refresh();
    });
    box.addEventListener("input", () => {
      row.edited = box.value;
      coveredBy.delete(row);
      for (const fold of foldedInto(row)) coveredBy.set(fold, row);
      showMessages();
    });
    find("details", item).addEventListener("toggle", () => showDiff(item, row).catch(reportFailure), {
      once: true,
    });
    listenForKeys(item, select);
    listenForDrags(item);
    rowOf.set(item, row);
    list.append(item);
  }

  function end(name: "apply" | "cancel"): void {
    call(name, plan()).then(({ outcome }) => {
      document.body.classList.add("ended");
      list.inert = true;
      report(`${outcome} You can close this page.`, "good");
    }, reportFailure);
  }

  try {
    const token = location.hash.slice(1);
    history.replaceState(null, "", "/");
    if (token) sessionStorage.setItem("secret", (await call("open", { token })).secret);
    const { root, rows: initial, verbs } = await call("plan", {});
    find("#root").textContent = root;
    for (const row of initial) addItem(row, verbs);
    applyButton.addEventListener("click", () => end("apply"));
    find("#cancel").addEventListener("click", () => end("cancel"));
    items()[0].focus();
    await refresh();
  } catch (error) {
    reportFailure(error);
  }
}
