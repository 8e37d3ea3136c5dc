// A patch file: a description, then a diff. The description names its author and date either as `hg export` does
// (`# User …` under `# HG changeset patch`) or as a mail does (`From: …`). Lines that are not edited stay as they are.
import { toBytes, toText } from "amalgam-hg";

const EXPORT_MARK = "# HG changeset patch";
const EXPORT_ORDER = ["# User ", "# Date ", "#      ", "# Branch ", "# Node ID ", "# Parent "];
const DIFF_START = /^(?:diff --git|--- .*\r?\n\+\+\+ )/m;
const DIFF_PREAMBLE = /^(?:diff -|Index:|===|\s*$)/;

type Role = "field" | "subject" | "message" | "ignored";

function rolesOf(lines: readonly string[]): Role[] {
  const roles: Role[] = [];
  let section: "text" | "export" | "mail" | "body" = "text";
  for (const line of lines) {
    if (section === "export" && (line.startsWith("# ") || line === "")) roles.push("field");
    else if (line === EXPORT_MARK) {
      // What precedes it is a mail that carried the export.
      roles.fill("ignored").push("field");
      section = "export";
    } else if ((section === "text" || section === "mail") && /^(?:[Ss]ubject|[Ff]rom|[Dd]ate): /.test(line)) {
      roles.push(/^s/i.test(line) ? "subject" : "field");
      section = "mail";
    } else if (section === "mail" && line === "") {
      roles.push("field");
      section = "body";
    } else {
      roles.push("message");
      if (section === "export") section = "body";
    }
  }
  return roles;
}

export class PatchFile {
  /** All that follows the description. */
  readonly diff: string;
  readonly hasDiff: boolean;
  readonly isGit: boolean;
  private lines: string[];

  /** @param prefersMail Gives a description without fields those of a mail, and no parent. */
  constructor(
    readonly contents: Uint8Array,
    private readonly prefersMail: boolean,
  ) {
    const text = toText(contents);
    const start = text.search(DIFF_START);
    this.hasDiff = start >= 0;
    this.diff = this.hasDiff ? text.slice(start) : "";
    this.isGit = /^diff --git/m.test(text);
    this.lines = (start < 0 ? text : text.slice(0, start))
      .split("\n")
      .map((line) => line.replace(/[ \t\r]+$/, ""));
    this.lines.length = this.lines.findLastIndex((line) => !DIFF_PREAMBLE.test(line)) + 1;
  }

  /** In the user's encoding, as all text here is. Empty if there is none. */
  get message(): string {
    const subjects = this.linesAs("subject").map((line) => line.slice("Subject: ".length));
    const body = this.linesAs("message").join("\n").replace(/^\n+/, "");
    return [...subjects.slice(-1), body].join("\n").trimEnd();
  }

  get user(): string | undefined {
    return this.field(/^(?:# User|[Ff]rom:) /);
  }

  get date(): string | undefined {
    return this.field(/^(?:# Date|[Dd]ate:) /);
  }

  get parent(): string | undefined {
    return this.field(/^# Parent +/);
  }

  /** What goes before the diff. */
  get description(): Uint8Array {
    const text = this.lines.join("\n").trimEnd();
    return toBytes(text && `${text}\n\n`);
  }

  setMessage(message: string): void {
    const roles = rolesOf(this.lines);
    const kept = this.lines.filter(
      (line, index) => roles[index] === "ignored" || (roles[index] === "field" && line),
    );
    this.lines = [...kept, ...(kept.length > 0 && !this.isExport ? [""] : []), ...message.split("\n")];
  }

  setUser(user: string): void {
    if (this.isMail) this.setMailField("From: ", user);
    else this.setExportField("# User ", user);
  }

  setDate(date: string): void {
    if (this.isMail) this.setMailField("Date: ", date);
    else this.setExportField("# Date ", date);
  }

  setParent(id: string): void {
    if (!this.isMail) this.setExportField("# Parent ", ` ${id}`);
  }

  private get isExport(): boolean {
    return this.lines.includes(EXPORT_MARK);
  }

  private get isMail(): boolean {
    const roles = rolesOf(this.lines);
    return !this.isExport && (this.prefersMail || roles.includes("field") || roles.includes("subject"));
  }

  private linesAs(role: Role): string[] {
    const roles = rolesOf(this.lines);
    return this.lines.filter((_, index) => roles[index] === role);
  }

  private field(label: RegExp): string | undefined {
    const isLabelled = (line: string) => label.test(line);
    const line = this.linesAs("field").find(isLabelled) ?? this.linesAs("ignored").find(isLabelled);
    return line?.replace(label, "");
  }

  private setExportField(label: string, value: string): void {
    if (!this.isExport) this.lines.unshift(EXPORT_MARK);
    const later = EXPORT_ORDER.slice(EXPORT_ORDER.indexOf(label));
    let index = this.lines.indexOf(EXPORT_MARK) + 1;
    while (this.lines[index]?.startsWith("# ") && !later.some((each) => this.lines[index].startsWith(each)))
      index++;
    this.lines.splice(index, this.lines[index]?.startsWith(label) ? 1 : 0, label + value);
  }

  private setMailField(label: string, value: string): void {
    const roles = rolesOf(this.lines);
    const indexOf = (wanted: string) =>
      this.lines.findIndex(
        (line, index) => roles[index] === "field" && line.toLowerCase().startsWith(wanted.toLowerCase()),
      );
    const existing = indexOf(label);
    if (existing >= 0) this.lines[existing] = label + value;
    else if (roles.every((role) => role === "message")) this.lines.unshift(label + value, "");
    else this.lines.splice(indexOf("From: ") + 1, 0, label + value);
  }
}
