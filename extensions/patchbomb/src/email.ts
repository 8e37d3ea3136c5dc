import { defineCommand, HgError, type MailMessage } from "amalgam-hg";
import { type AddressHeader, recipientsOf, senderOf, threaded } from "./addressing.ts";
import { bundleDraft, type Draft, diffstatOf, patchDrafts } from "./drafts.ts";
import { type Call, OPTIONS } from "./options.ts";
import { checkSelection, requirePublished, selectChangesets } from "./selection.ts";

const DESCRIPTION = `Sends each changeset as "hg export" shows it, under the subject "[PATCH M of N] summary". Several are
preceded by an introduction, which you write in the editor. It is kept in .hg/last-email.txt, for --desc.

  hg email -r 'draft() and ::.'   these changesets
  hg email -o                     the ancestors of the tip that a push would send
  hg email -b DEST                all that DEST lacks, as one attached bundle
  hg email -n -r .                show the mail, and send nothing

Use --git if files were renamed, are binary or have changed mode. If sending stops halfway, the messages that
went and those that did not are listed. See "hg help -e patchbomb" for the settings.`;

function confirm(call: Call, drafts: readonly Draft[], addresses: readonly AddressHeader[]): void {
  const { ui } = call;
  ui.write("\nFinal summary:\n\n", "patchbomb.finalsummary");
  for (const [name, list] of addresses)
    ui.write(`${name}: ${list.join(", ")}\n`, name === "From" ? "patchbomb.from" : "patchbomb.to");
  for (const { subject, covers } of drafts) {
    ui.write(`Subject: ${subject}\n`, "patchbomb.subject");
    ui.write(diffstatOf(call, covers), "patchbomb.diffstats");
  }
  ui.write("\n");
  if (ui.choose("are you sure you want to send (yn)?", ["y", "n"], "y") === "n")
    throw new HgError("abort", "patchbomb canceled");
}

function display({ repo, ui }: Call, drafts: readonly Draft[], messages: readonly MailMessage[]): void {
  const previews = messages.map((message) => repo.mail.preview(message));
  ui.page("email");
  for (const [index, { subject }] of drafts.entries()) {
    ui.status(`displaying ${subject} ...\n`);
    ui.write(previews[index]);
    ui.write("\n");
  }
}

function send({ repo, ui, options }: Call, drafts: readonly Draft[], messages: readonly MailMessage[]): void {
  const progress = ui.progress("sending", { unit: "emails", total: drafts.length });
  let sent = 0;
  try {
    repo.mail.send(messages, {
      mbox: options.mbox,
      insecure: options.insecure,
      onSending(index) {
        ui.status(`sending ${drafts[index].subject} ...\n`);
        progress.increment(index === 0 ? 0 : 1, drafts[index].subject);
      },
      onSent: () => sent++,
    });
  } catch (error) {
    if (sent > 0) {
      const lines = drafts.map(
        ({ subject }, index) => `  ${index < sent ? "sent:    " : "not sent:"} ${subject}\n`,
      );
      ui.warn(`only ${sent} of ${drafts.length} messages were sent:\n${lines.join("")}`);
    }
    throw error;
  } finally {
    progress.done();
  }
}

async function email(call: Call): Promise<void> {
  const { repo, ui, config, options } = call;
  if (!options.test && !options.mbox) repo.mail.requireTransport();
  checkSelection(call);
  const givenDate = options.date ? ui.parseDate(options.date) : undefined;
  const changesets = await selectChangesets(call);
  if (!options.bundle && changesets.length === 0)
    return ui.write("this patch series consists of 0 patches.\n");
  const publicUrl = config.string("patchbomb", "publicurl");
  if (publicUrl && changesets.length > 0) await requirePublished(call, changesets, publicUrl);
  const { workingCopy } = repo;
  if (!options.bundle && changesets.some(({ id }) => id === workingCopy.parent.id) && workingCopy.isDirty())
    ui.warn("warning: working directory has uncommitted changes\n");

  const sender = senderOf(call);
  const drafts = options.bundle ? [await bundleDraft(call, changesets)] : patchDrafts(call, changesets);
  const addresses: AddressHeader[] = [["From", [sender]], ...recipientsOf(call)];
  if (options.diffstat || (options.confirm ?? config.boolean("patchbomb", "confirm")))
    confirm(call, drafts, addresses);
  ui.write("\n");
  const messages = threaded(call, drafts, addresses, Math.floor(givenDate?.time ?? Date.now() / 1000));
  (options.test ? display : send)(call, drafts, messages);
}

export default defineCommand({
  name: "email",
  summary: "send changesets by mail",
  usage: "[OPTION]... [DEST]...",
  description: DESCRIPTION,
  options: OPTIONS,
  run(call) {
    const { git, ssh, remotecmd } = call.options;
    const overrides = {
      ...(git !== undefined && { "diff.git": String(git) }),
      ...(ssh && { "ui.ssh": ssh }),
      ...(remotecmd && { "ui.remotecmd": remotecmd }),
    };
    return call.repo.config.withOverrides(overrides, () => email(call));
  },
});
