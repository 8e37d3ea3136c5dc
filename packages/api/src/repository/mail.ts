import { hostName } from "@amalgam/base/platform/machine";
import { Charsets } from "@amalgam/mail/charsets";
import { Composer } from "@amalgam/mail/compose";
import { openMbox, openTransport, requireTransport } from "@amalgam/mail/transports";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { Mail } from "../interfaces/mail.ts";

export function publicMail(repo: RepositoryStorage): Mail {
  const { ui, config } = repo;
  return {
    hostName: ui.env.HGHOSTNAME || hostName(),
    requireTransport: () => requireTransport(repo),
    preview: (message) => new Composer(new Charsets(ui, config), "preview").compose(message),
    send(messages, { mbox, append = false, insecure = false, onSending, onSent } = {}) {
      const composer = new Composer(new Charsets(ui, config), mbox ? "mbox" : "send");
      const composed = messages.map((each) => [composer.envelope(each), composer.compose(each)] as const);
      if (composed.length === 0) return;
      const transport = mbox ? openMbox(repo, mbox, append) : openTransport(repo, insecure);
      // The caller must get to say which messages went.
      const release = ui.holdInterrupts?.();
      try {
        for (const [index, [envelope, text]] of composed.entries()) {
          onSending?.(index);
          transport.deliver(envelope, text);
          onSent?.(index);
        }
      } finally {
        release?.();
        transport.close();
      }
    },
  };
}
