import { defineExtension } from "amalgam-hg";

const DESCRIPTION = `'hg email' sends each changeset as a mail of its own, in one thread, in a form that 'hg import' reads.

    [email]
    from = Alice <alice@example.com>
    to = devel@example.com
    # an empty value keeps it from asking
    cc =

    [smtp]
    host = mail.example.com
    port = 587
    tls = starttls
    username = alice

from, to, cc, bcc and reply-to may also stand in [patchbomb]. See 'hg help config.email' and 'hg help config.smtp'.`;

const section = "patchbomb";

export default defineExtension({
  name: "patchbomb",
  summary: "send changesets as a series of mails",
  description: DESCRIPTION,
  lastingFiles: ["last-email.txt"],
  setup(host) {
    host.configItems.add(
      ...["from", "to", "cc", "bcc", "reply-to"].map(
        (name) => ({ section, name, type: "string", help: `Used if email.${name} is not set.` }) as const,
      ),
      {
        section,
        name: "bundletype",
        type: "string",
        help: "The type for --bundle, as 'hg bundle' takes it.",
      },
      { section, name: "confirm", type: "boolean", default: false, help: "Always ask before sending." },
      {
        section,
        name: "flagtemplate",
        type: "string",
        help: "A template for the flags in each subject. {flags} lists those of --flag.",
      },
      {
        section,
        name: "intro",
        type: "string",
        default: "auto",
        help: "When to send an introduction: always, never, or auto for more than one patch.",
      },
      {
        section,
        name: "publicurl",
        type: "string",
        help: "A repository that must have the changesets. Each patch says how to pull from it.",
      },
    );
    host.commands.addLazy({ name: "email", load: () => import("./email.ts") });
  },
});
