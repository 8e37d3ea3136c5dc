import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "gpg",
  summary: "sign changesets and check their signatures with GnuPG",
  setup(host) {
    host.configItems.add(
      {
        section: "gpg",
        name: "cmd",
        type: "string",
        default: "gpg",
        help: "The shell command that runs GnuPG.",
      },
      {
        section: "gpg",
        name: "key",
        type: "string",
        help: "The key to sign with, instead of GnuPG's default.",
      },
      {
        section: "gpg",
        name: "*",
        type: "string",
        help: "Under a key's fingerprint, a remark to show beside its owner.",
      },
    );
    host.commands.addLazy({ name: "sign", load: () => import("./sign.ts") });
    host.commands.addLazy({ name: "sigs", load: () => import("./sigs.ts") });
    host.commands.addLazy({ name: "sigcheck", load: () => import("./sigcheck.ts") });
  },
});
