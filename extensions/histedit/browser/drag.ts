// Dragging a row. Nothing in the document moves until the drop: rows are only drawn shifted, and every place is
// measured once, from the top of the page, so scrolling cannot disturb it.

/** How near to an edge of the window the page begins to scroll, in pixels. */
const EDGE = 48;
/** Pixels in a millisecond, at the very edge. */
const FASTEST_SCROLL = 0.9;
/** A press that goes no further than this towards an edge does not scroll. */
const TREMOR = 6;

export function dragRow(
  down: PointerEvent,
  item: HTMLElement,
  drop: (from: number, to: number) => void,
): void {
  const items = [...(item.parentElement?.children ?? [])] as HTMLElement[];
  const places = items.map((each) => {
    const { top, height } = each.getBoundingClientRect();
    return { top: top + scrollY, middle: top + scrollY + height / 2, bottom: top + scrollY + height };
  });
  const from = items.indexOf(item);
  const own = places[from];
  const room = own.bottom - own.top + Number.parseFloat(getComputedStyle(item).marginBottom);
  const start = down.clientY + scrollY;
  const listening = new AbortController();
  let [pointer, to, frame, lastFrame] = [down.clientY, from, 0, performance.now()];

  function follow(): void {
    const distance = pointer + scrollY - start;
    const passed = places.map(({ middle }, index): number => {
      if (index < from) return own.top + distance < middle ? -1 : 0;
      return index > from && own.bottom + distance > middle ? 1 : 0;
    });
    to = passed.reduce((index, step) => index + step, from);
    for (const [index, each] of items.entries())
      each.style.translate = passed[index] ? `0 ${-passed[index] * room}px` : "";
    const [least, most] = [places[0].top - own.top, places[places.length - 1].bottom - own.bottom];
    item.style.translate = `0 ${Math.min(Math.max(distance, least), most)}px`;
  }

  function scrollAtEdges(now: number): void {
    const bottom = Math.min(
      innerHeight,
      document.querySelector("footer")?.getBoundingClientRect().top ?? innerHeight,
    );
    const up = pointer < down.clientY - TREMOR ? EDGE - pointer : 0;
    const downward = pointer > down.clientY + TREMOR ? pointer - (bottom - EDGE) : 0;
    const depth = Math.min(Math.max(up, downward), EDGE) / EDGE;
    const step = Math.ceil(depth * FASTEST_SCROLL * Math.min(now - lastFrame, 50));
    if (step > 0) {
      scrollBy(0, up > 0 ? -step : step);
      follow();
    }
    [lastFrame, frame] = [now, requestAnimationFrame(scrollAtEdges)];
  }

  function end(isDropped: boolean): void {
    listening.abort();
    cancelAnimationFrame(frame);
    document.documentElement.classList.remove("dragging");
    delete item.dataset.dragged;
    for (const each of items) each.style.translate = "";
    if (isDropped && to !== from) drop(from, to);
  }

  const options = { signal: listening.signal };
  addEventListener(
    "pointermove",
    ({ clientY }) => {
      pointer = clientY;
      follow();
    },
    options,
  );
  addEventListener("scroll", follow, options);
  addEventListener("pointerup", () => end(true), options);
  addEventListener("pointercancel", () => end(false), options);
  addEventListener("keydown", ({ key }) => key === "Escape" && end(false), options);
  document.documentElement.classList.add("dragging");
  item.dataset.dragged = "";
  frame = requestAnimationFrame(scrollAtEdges);
}
