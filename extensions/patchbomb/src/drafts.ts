// What the messages say, before they have addresses and a place in a thread.
import {
  type Changeset,
  HgError,
  type MailPart,
  type MakePatchOptions,
  optionWords,
  platform,
  toBytes,
} from "amalgam-hg";
import { type Call, OPTIONS } from "./options.ts";

export interface Draft {
  readonly subject: string;
  readonly parts: readonly MailPart[];
  /** What it sends as patches, or introduces. */
  readonly covers: readonly Changeset[];
  /** Of a patch, counted from 1. */
  readonly position?: { readonly index: number; readonly total: number };
}

function diffOf({ repo }: Call, changeset: Changeset): MakePatchOptions {
  return {
    from: changeset.parents[0] ?? repo.nullChangeset,
    to: changeset,
    format: "configured",
    applicable: true,
  };
}

export function diffstatOf(call: Call, changesets: readonly Changeset[]): string {
  return call.repo.patches.stat(changesets.map((changeset) => diffOf(call, changeset)));
}

function flagsOf({ repo, config, options }: Call, changeset: Changeset): string {
  const template = config.string("patchbomb", "flagtemplate")?.replace(/^(["'])(.*)\1$/s, "$2");
  const flags = template
    ? repo.render(template, changeset, { flags: { itemName: "flag", items: options.flag } })
    : options.flag.join(" ");
  return flags && ` ${flags}`;
}

function padded(index: number, total: number): string {
  return String(index).padStart(String(total).length, "0");
}

function introductionText({ repo, ui, options }: Call, start: string): string {
  if (options.desc) return ui.readTextFile(options.desc);
  ui.write("\nWrite the introductory message for the patch series.\n\n");
  const text = ui.edit(start, { action: "patchbombbody" });
  repo.metadata.write("last-email.txt", text);
  return text;
}

function wantsIntroduction({ ui, config, options }: Call, total: number): boolean {
  if (options.intro || options.desc) return true;
  const setting = config.string("patchbomb", "intro");
  if (setting === "always" || setting === "never") return setting === "always";
  if (setting !== "auto")
    ui.warn(`warning: invalid patchbomb.intro value "${setting}"\n(should be one of always, never, auto)\n`);
  return total > 1;
}

/** None if the user gives it no subject. */
function introduction(call: Call, changesets: readonly Changeset[]): Draft[] {
  const { ui, options } = call;
  const total = changesets.length;
  const prefix = `[PATCH ${padded(0, total)} of ${total}${flagsOf(call, changesets[total - 1])}]`;
  const subject = options.subject || ui.prompt(`(optional) Subject: ${prefix}`, "");
  if (!subject) return [];
  const contents = introductionText(call, options.diffstat ? `\n${diffstatOf(call, changesets)}` : "");
  return [{ subject: `${prefix} ${subject}`, parts: [{ contents }], covers: changesets }];
}

/** The header ends with the last `# Parent`, whatever the message after it looks like. */
function withPublicUrl(header: string, { shortId }: Changeset, url: string | undefined): string {
  const lines = `# Available At ${url}\n#              hg pull ${url} -r ${shortId}\n`;
  return url ? header.replace(/(?:^# Parent {2}\w{40}\n){1,2}/m, (parents) => parents + lines) : header;
}

function patchParts(call: Call, changeset: Changeset, fileName: string): MailPart[] {
  const { repo, ui, config, options } = call;
  const details = ui
    .toLocal(changeset.message)
    .replace(/^[^\n]*\n*/, "")
    .trimEnd();
  const header = options.plain
    ? details && `${details}\n\n`
    : withPublicUrl(repo.patches.header(changeset), changeset, config.string("patchbomb", "publicurl"));
  const patch = Buffer.concat([toBytes(header), repo.patches.make(diffOf(call, changeset))]);
  const isAttached = options.attach || options.inline;
  const isInBody = !isAttached || options.body;
  const description =
    isInBody || !options.attach ? "" : `${details.trim() || "Patch subject is complete summary."}\n\n\n`;
  const lead = description + (options.diffstat ? `${diffstatOf(call, [changeset])}\n\n` : "");
  const text = isInBody
    ? [{ contents: Buffer.concat([toBytes(lead), patch]) }]
    : lead
      ? [{ contents: lead }]
      : [];
  const name = changeset.tags.find((tag) => /\.(patch|diff)$/.test(tag));
  const file = { name: name ? ui.toLocal(name) : fileName, inline: !options.attach };
  return isAttached ? [...text, { contents: patch, type: "text/x-patch", file }] : text;
}

export function patchDrafts(call: Call, changesets: readonly Changeset[]): Draft[] {
  const { repo, ui, options } = call;
  const total = changesets.length;
  ui.write(`this patch series consists of ${total} patches.\n\n`);
  const first = wantsIntroduction(call, total) ? introduction(call, changesets) : [];
  const isNumbered = first.length > 0 || total > 1;
  const patches = changesets.map((changeset, offset): Draft => {
    const index = offset + 1;
    const number = padded(index, total);
    const summary = ui
      .toLocal(changeset.message.split("\n", 1)[0])
      .trim()
      .replace(/[. ]+$/, "");
    const subject = isNumbered
      ? `[PATCH ${number} of ${total}${flagsOf(call, changeset)}] ${summary}`
      : `[PATCH${flagsOf(call, changeset)}] ${options.subject || summary}`;
    const fileName = `${platform.paths.basename(repo.root)}${total > 1 ? `-${number}` : ""}.patch`;
    return {
      subject,
      parts: patchParts(call, changeset, fileName),
      covers: [changeset],
      position: { index, total },
    };
  });
  return [...first, ...patches];
}

async function makeBundle({ ui, config, options, args, runCommand }: Call, heads: readonly Changeset[]) {
  const { files, paths } = platform;
  const folder = files.makeTemporaryFolder("hg-email-bundle-", ui.env);
  try {
    const path = paths.join(folder, "bundle");
    const type = config.string("patchbomb", "bundletype");
    const { force, base, insecure, rev } = OPTIONS;
    const words = optionWords({ force, base, insecure, rev }, { ...options, rev: heads.map(({ id }) => id) });
    if (
      (await runCommand(["bundle", ...words, ...(type ? [`--type=${type}`] : []), "--", path, ...args])) !== 0
    )
      throw new HgError("abort", "there is nothing to send");
    return files.read(path);
  } finally {
    files.remove(folder);
  }
}

export async function bundleDraft(call: Call, heads: readonly Changeset[]): Promise<Draft> {
  const { ui, options } = call;
  const contents = await makeBundle(call, heads);
  const usual = "A bundle for your repository";
  const subject = options.subject || ui.prompt(`Subject: [${usual}]:`, usual);
  const text = introductionText(call, "");
  const bundle = {
    contents,
    type: "application/x-mercurial-bundle",
    file: { name: `${options.bundlename}.hg` },
  };
  return { subject, parts: text ? [{ contents: text }, bundle] : [bundle], covers: [] };
}
