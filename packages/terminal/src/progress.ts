import { toBytes } from "@amalgam/base/bytes";
import { columnWidth, padToColumns, truncateToColumns } from "@amalgam/base/columns";
import type { Progress, Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Output } from "./output.ts";

export interface Task {
  readonly topic: string;
  readonly unit?: string;
  readonly total?: number;
}

/** A time in at most two units, such as `3m05s`. */
function formatDuration(seconds: number): string {
  const two = (amount: number) => String(amount).padStart(2, "0");
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${two(whole)}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m${two(whole % 60)}s`;
  const minutes = Math.ceil(whole / 60);
  if (minutes < 30 * 60) return `${Math.floor(minutes / 60)}h${two(minutes % 60)}m`;
  const hours = Math.ceil(minutes / 60);
  return `${Math.floor(hours / 24)}d${two(hours % 24)}h`;
}

/** One line on the error stream, which appears once a task has lasted for `progress.delay`. */
export class ProgressBar implements Progress {
  private position = 0;
  private drawings = 0;
  private readonly started = Date.now();
  private nextDrawing: number;
  /** Recent positions, from which the speed is worked out. */
  private readonly samples: { time: number; position: number }[] = [];

  constructor(
    private readonly task: Task,
    private readonly ui: Ui,
    private readonly config: Config,
    private readonly output: Output,
  ) {
    this.nextDrawing = this.started + this.milliseconds("delay");
  }

  increment(step = 1, item = ""): void {
    this.update(this.position + step, item);
  }

  update(position: number, item = ""): void {
    this.output.streams.checkInterrupt?.();
    this.position = position;
    const now = Date.now();
    if (this.samples.length === 0) this.samples.push({ time: now, position });
    if (now < this.nextDrawing) return;
    this.nextDrawing = now + this.milliseconds("refresh");
    this.samples.push({ time: now, position });
    while (this.samples.length > 2 && now - this.samples[1].time > this.milliseconds("estimateinterval")) {
      this.samples.shift();
    }
    this.output.flush();
    this.draw(`\r${truncateToColumns(this.line(item), this.width(), this.ui.encoding)}`);
    this.drawings++;
    this.output.eraseTransient = () => this.erase();
  }

  done(): void {
    if (this.drawings === 0 || !this.output.eraseTransient) return;
    if (this.config.boolean("progress", "clear-complete")) this.erase();
    else this.draw("\n");
    this.output.eraseTransient = undefined;
  }

  private erase(): void {
    this.output.eraseTransient = undefined;
    this.draw(`\r${" ".repeat(this.width())}\r`);
  }

  private draw(text: string): void {
    this.output.streams.err(toBytes(text));
  }

  private milliseconds(name: string): number {
    return (this.config.number("progress", name) ?? 0) * 1000;
  }

  private width(): number {
    return Math.min(this.config.integer("progress", "width", Infinity), this.ui.columns);
  }

  private line(item: string): string {
    const names = this.config.list("progress", "format");
    const fields = (part: string[]) =>
      part.map((name) => this.field(name, item)).filter((text) => text !== "");
    const barAt = names.indexOf("bar");
    if (barAt < 0) return fields(names).join(" ");
    const [before, after] = [fields(names.slice(0, barAt)), fields(names.slice(barAt + 1))];
    const used = columnWidth([...before, "[]", ...after].join(" "), this.ui.encoding);
    return [...before, `[${this.bar(Math.max(3, this.width() - used - 1))}]`, ...after].join(" ");
  }

  private bar(width: number): string {
    const { total } = this.task;
    if (total && this.position <= total) {
      const filled = Math.floor((this.position * width) / total);
      return (filled > 0 ? `${"=".repeat(filled - 1)}>` : "").padEnd(width);
    }
    // With no known end, a marker goes to and fro.
    const room = Math.max(1, width - 3);
    const offset = room - Math.abs(((this.drawings + 1) % (2 * room)) - room);
    return `${" ".repeat(offset)}<=>`.padEnd(width);
  }

  private field(name: string, item: string): string {
    const { topic, unit = "", total } = this.task;
    if (name === "topic") return topic;
    if (name === "unit") return unit;
    if (name === "number") {
      return total
        ? `${String(this.position).padStart(String(total).length)}/${total}`
        : String(this.position);
    }
    if (name === "estimate" || name === "speed") return this.rateField(name);
    const itemFormat = /^item(?:([-+])(\d+))?$/.exec(name);
    if (!itemFormat || item === "") return "";
    const width = Number(itemFormat[2] ?? 20);
    const shown = truncateToColumns(item, width, this.ui.encoding, { fromStart: itemFormat[1] !== "+" });
    return padToColumns(shown, width, this.ui.encoding);
  }

  private rateField(name: "estimate" | "speed"): string {
    const [first, last] = [this.samples[0], this.samples[this.samples.length - 1]];
    const seconds = (last.time - first.time) / 1000;
    const speed = (last.position - first.position) / seconds;
    if (seconds < 1 || speed <= 0) return "";
    if (name === "speed") return `${Math.floor(speed)} ${this.task.unit ?? ""}/sec`;
    return this.task.total ? formatDuration((this.task.total - this.position) / speed) : "";
  }
}

/** Progress that nobody sees, or that `progress.debug` lists. It is still where Ctrl-C takes effect. */
export class UnseenProgress implements Progress {
  private position = 0;

  constructor(
    private readonly task: Task,
    private readonly output: Output,
    private readonly debug?: (line: string) => void,
  ) {}

  increment(step = 1, item = ""): void {
    this.update(this.position + step, item);
  }

  update(position: number, item = ""): void {
    this.output.streams.checkInterrupt?.();
    this.position = position;
    if (!this.debug) return;
    const { topic, unit, total } = this.task;
    const amount = total ? `${position}/${total}` : String(position);
    const share = total ? `(${((100 * position) / total).toFixed(2)}%)` : "";
    this.debug(`${[`${topic}:`, item, amount, unit, share].filter(Boolean).join(" ")}\n`);
  }

  done(): void {}
}
